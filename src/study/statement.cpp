#include "statement.h"

#include <fmt/format.h>
#include <sqlite3.h>

#include <bit>

namespace raillab {

Statement::Statement(sqlite3* database, const std::string& sql) : m_database(database)
{
    sqlite3_stmt* statement = nullptr;
    check(sqlite3_prepare_v2(database, sql.c_str(), -1, &statement, nullptr));
    m_statement.reset(statement, sqlite3_finalize);
}

Statement& Statement::with(const std::vector<nlohmann::json>& values)
{
    sqlite3_stmt* statement = m_statement.get();
    sqlite3_reset(statement);
    for (int index = 1; const nlohmann::json& value : values) {
        check(value.is_number_integer() ? sqlite3_bind_int64(statement, index, value)
              : value.is_number()       ? sqlite3_bind_double(statement, index, value)
              : value.is_string() ? sqlite3_bind_text(statement, index, value.get_ref<const std::string&>().c_str(), -1,
                                                      SQLITE_TRANSIENT) // NOLINT: it is SQLite's cast.
                                  : sqlite3_bind_null(statement, index));
        ++index;
    }
    return *this;
}

bool Statement::step()
{
    const int status = sqlite3_step(m_statement.get());
    check(status == SQLITE_ROW || status == SQLITE_DONE ? SQLITE_OK : status);
    return status == SQLITE_ROW;
}

int Statement::columns() const
{
    return sqlite3_column_count(m_statement.get());
}

std::string Statement::name(int column) const
{
    return sqlite3_column_name(m_statement.get(), column);
}

nlohmann::json Statement::operator[](int column) const
{
    switch (sqlite3_column_type(m_statement.get(), column)) {
    case SQLITE_INTEGER:
        return sqlite3_column_int64(m_statement.get(), column);
    case SQLITE_FLOAT:
        return sqlite3_column_double(m_statement.get(), column);
    case SQLITE_TEXT:
        return std::bit_cast<const char*>(sqlite3_column_text(m_statement.get(), column));
    default:
        return nullptr;
    }
}

void Statement::check(int status) const
{
    if (status != SQLITE_OK) {
        const char* file = sqlite3_db_filename(m_database, "main");
        const int error = status == SQLITE_IOERR ? sqlite3_system_errno(m_database) : 0;
        const std::string cause = error != 0 ? ": " + std::generic_category().message(error) : "";
        throw std::runtime_error(fmt::format("{}: {}{}", file != nullptr && *file != 0 ? file : "the study's database",
                                             sqlite3_errmsg(m_database),
                                             status == SQLITE_BUSY ? "; a study is still running there" : cause));
    }
}

} // namespace raillab
