#pragma once

#include <nlohmann/json.hpp>

#include <memory>
#include <string>

struct sqlite3;
struct sqlite3_stmt;

namespace raillab {

/// An SQL statement. Values are only ever bound, so users' text stays text. It throws if SQLite fails.
class Statement {
public:
    Statement(sqlite3* database, const std::string& sql);

    /// Begins anew, with these values for its parameters.
    Statement& with(const std::vector<nlohmann::json>& values);
    /// Returns whether there is another row.
    bool step();

    [[nodiscard]] int columns() const;
    [[nodiscard]] std::string name(int column) const;
    [[nodiscard]] nlohmann::json operator[](int column) const;

private:
    void check(int status) const;

    sqlite3* m_database;
    std::shared_ptr<sqlite3_stmt> m_statement;
};

} // namespace raillab
