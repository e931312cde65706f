<?xml version="1.0" encoding="ISO-8859-1"?>
<XmlIssDaten><Stammdaten>
  <Standardwerte>
    <Fahrstrassenbildezeit>12</Fahrstrassenbildezeit>
    <ZulaessigeOrtsfesteGeschwindigkeit>100</ZulaessigeOrtsfesteGeschwindigkeit>
  </Standardwerte>
  <Triebfahrzeugbaureihe><Nr>7</Nr><Triebfahrzeugbaureihenvariante>
    <Variante>1</Variante><EigenGewicht>80</EigenGewicht><MasseZuschlag>10,0</MasseZuschlag>
    <ZulaessigeGeschwindigkeit>120</ZulaessigeGeschwindigkeit><LaengeUeberPuffer>20</LaengeUeberPuffer>
    <Laufwiderstandsfaktor1>2,0</Laufwiderstandsfaktor1>
    <Zugkraftfaktoren>
      <Zugkraftfaktor><Faktor1>100</Faktor1><GeschwindigkeitBis>50</GeschwindigkeitBis></Zugkraftfaktor>
      <Zugkraftfaktor><Faktor1>150</Faktor1><Faktor2>-1,0</Faktor2><GeschwindigkeitBis>120</GeschwindigkeitBis></Zugkraftfaktor>
    </Zugkraftfaktoren>
  </Triebfahrzeugbaureihenvariante></Triebfahrzeugbaureihe>
</Stammdaten></XmlIssDaten>
