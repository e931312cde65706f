<?xml version="1.0" encoding="ISO-8859-1"?>
<XmlIssIndex>
  <Dateien>
    <Datei><Name>Stammdaten.xml</Name></Datei>
    <Datei><Name>Spurplan.xml</Name></Datei>
  </Dateien>
</XmlIssIndex>
