<?xml version="1.0" encoding="UTF-8"?>
<!-- Made up for the tests. In AA two lines cross at a single slip. On the way to BB the kilometres jump, and on its
     track 2 they count down. -->
<XmlIssDaten><Spurplanbetriebsstellen>
  <Spurplanbetriebsstelle><Betriebsstelle>AA</Betriebsstelle>
    <Spurplanabschnitte>
      <Spurplanabschnitt><Strecke>1</Strecke><Spurplanknoten>
        <Gleisende><ID>1</ID><Kilometrierung>0,000</Kilometrierung><Name>West</Name><Bildkoordinaten><X>0</X><Y>0</Y></Bildkoordinaten></Gleisende>
        <VorsignalS><ID>20</ID><Kilometrierung>0,000</Kilometrierung><Name>a</Name></VorsignalS>
        <HauptsignalS><ID>21</ID><Kilometrierung>0,800</Kilometrierung><Name>A</Name></HauptsignalS>
        <SignalZugschlussstelleS><ID>22</ID><Kilometrierung>0,810</Kilometrierung></SignalZugschlussstelleS>
        <KreuzungsweicheAnfangLinks><ID>2</ID><Kilometrierung>1,000</Kilometrierung><NameAnfang>K1</NameAnfang><NachbarGeradeaus ID="5"/><NachbarAbzweig ID="7"/><Bildkoordinaten><X>4</X><Y>0</Y></Bildkoordinaten></KreuzungsweicheAnfangLinks>
      </Spurplanknoten></Spurplanabschnitt>
      <Spurplanabschnitt><Strecke>2</Strecke><Spurplanknoten>
        <Gleisende><ID>3</ID><Kilometrierung>10,000</Kilometrierung><Name>Nord</Name><Bildkoordinaten><X>0</X><Y>-2</Y></Bildkoordinaten></Gleisende>
        <HauptsignalS><ID>23</ID><Kilometrierung>10,800</Kilometrierung><Name>B</Name></HauptsignalS>
        <Bildpunkt><ID>24</ID><Kilometrierung>10,900</Kilometrierung><Bildkoordinaten><X>3</X><Y>-2</Y></Bildkoordinaten></Bildpunkt>
        <KreuzungsweicheAnfangRechts><ID>4</ID><Kilometrierung>11,000</Kilometrierung><NachbarGeradeaus ID="7"/><HauptknotenAnfang ID="2"/></KreuzungsweicheAnfangRechts>
      </Spurplanknoten></Spurplanabschnitt>
      <Spurplanabschnitt><Strecke>1</Strecke><Spurplanknoten>
        <KreuzungsweicheEndeLinks><ID>5</ID><Kilometrierung>1,000</Kilometrierung><NachbarGeradeaus ID="2"/></KreuzungsweicheEndeLinks>
        <FstrZugschlussstelleS><ID>25</ID><Kilometrierung>1,100</Kilometrierung></FstrZugschlussstelleS>
        <FstrZugschlussstelleF><ID>26</ID><Kilometrierung>1,105</Kilometrierung></FstrZugschlussstelleF>
        <HalteplatzRzLinksS><ID>27</ID><Kilometrierung>1,450</Kilometrierung><Name>Bst1</Name></HalteplatzRzLinksS>
        <HauptsignalS><ID>28</ID><Kilometrierung>1,500</Kilometrierung><Name>N1</Name></HauptsignalS>
        <Neigung><ID>29</ID><Kilometrierung>2,000</Kilometrierung><Fallend>0,0</Fallend><Steigend>2,5</Steigend></Neigung>
        <Betriebsstellengrenze><ID>6</ID><Kilometrierung>3,000</Kilometrierung><PartnerBtrst>BB</PartnerBtrst><Gleiskennzeichen>1</Gleiskennzeichen><Bildkoordinaten><X>9</X><Y>0</Y></Bildkoordinaten></Betriebsstellengrenze>
      </Spurplanknoten></Spurplanabschnitt>
      <Spurplanabschnitt><Strecke>2</Strecke><Spurplanknoten>
        <KreuzungsweicheEndeRechts><ID>7</ID><Kilometrierung>11,000</Kilometrierung><NachbarGeradeaus ID="4"/></KreuzungsweicheEndeRechts>
        <FstrZugschlussstelleS><ID>30</ID><Kilometrierung>11,100</Kilometrierung></FstrZugschlussstelleS>
        <Bildpunkt><ID>31</ID><Kilometrierung>11,100</Kilometrierung><Bildkoordinaten><X>5</X><Y>2</Y></Bildkoordinaten></Bildpunkt>
        <HalteplatzGzS><ID>32</ID><Kilometrierung>11,450</Kilometrierung><Name>Gz2</Name></HalteplatzGzS>
        <HauptsignalS><ID>33</ID><Kilometrierung>11,500</Kilometrierung><Name>N2</Name></HauptsignalS>
        <Tunnel><ID>34</ID><Kilometrierung>11,700</Kilometrierung></Tunnel>
        <Gleisende><ID>8</ID><Kilometrierung>12,000</Kilometrierung><Name>Süd</Name><Bildkoordinaten><X>9</X><Y>2</Y></Bildkoordinaten></Gleisende>
      </Spurplanknoten></Spurplanabschnitt>
    </Spurplanabschnitte>
    <Betriebsstellenfahrwege>
      <Betriebsstellenfahrweg><Name>West.1.BB</Name><Anfang ID="1"/><Ende ID="6"/><Reisezughalt ID="27"/><Verlauf><Stamm/></Verlauf></Betriebsstellenfahrweg>
      <Betriebsstellenfahrweg><Name>West.2.Süd</Name><Anfang ID="1"/><Ende ID="8"/><Verlauf><Abzweig/></Verlauf></Betriebsstellenfahrweg>
      <Betriebsstellenfahrweg><Name>Nord.2.Süd</Name><Anfang ID="3"/><Ende ID="8"/><Verlauf><Stamm/></Verlauf></Betriebsstellenfahrweg>
    </Betriebsstellenfahrwege>
  </Spurplanbetriebsstelle>
  <Spurplanbetriebsstelle><Betriebsstelle>BB</Betriebsstelle>
    <Spurplanabschnitte>
      <Spurplanabschnitt><Strecke>1</Strecke><Spurplanknoten>
        <Betriebsstellengrenze><ID>10</ID><Kilometrierung>3,000</Kilometrierung><PartnerBtrst>AA</PartnerBtrst><Gleiskennzeichen>1</Gleiskennzeichen><Bildkoordinaten><X>0</X><Y>0</Y></Bildkoordinaten></Betriebsstellengrenze>
        <KmSprungAnfang><ID>11</ID><Kilometrierung>4,000</Kilometrierung><Partnerknoten ID="12"/><Bildkoordinaten><X>1</X><Y>0</Y></Bildkoordinaten></KmSprungAnfang>
      </Spurplanknoten></Spurplanabschnitt>
      <Spurplanabschnitt><Strecke>1</Strecke><Spurplanknoten>
        <KmSprungEnde><ID>12</ID><Kilometrierung>20,000</Kilometrierung><Partnerknoten ID="11"/></KmSprungEnde>
        <HauptsignalS><ID>40</ID><Kilometrierung>20,700</Kilometrierung><Name>A</Name></HauptsignalS>
        <Weichenanfang><ID>13</ID><Kilometrierung>21,000</Kilometrierung><Name>W1</Name><Stamm ID="14"/><Abzweig ID="16"/><Bildkoordinaten><X>3</X><Y>0</Y></Bildkoordinaten></Weichenanfang>
      </Spurplanknoten></Spurplanabschnitt>
      <Spurplanabschnitt><Strecke>1</Strecke><Spurplanknoten>
        <Weichenstamm><ID>14</ID><Kilometrierung>21,000</Kilometrierung><Partner ID="13"/></Weichenstamm>
        <HauptsignalF><ID>41</ID><Kilometrierung>21,100</Kilometrierung><Name>P1</Name></HauptsignalF>
        <HalteplatzRzRechtsS><ID>42</ID><Kilometrierung>21,550</Kilometrierung><Name>Bst1</Name></HalteplatzRzRechtsS>
        <Prellbock><ID>15</ID><Kilometrierung>21,600</Kilometrierung><Bildkoordinaten><X>8</X><Y>0</Y></Bildkoordinaten></Prellbock>
      </Spurplanknoten></Spurplanabschnitt>
      <Spurplanabschnitt><Strecke>3</Strecke><Spurplanknoten>
        <WeichenabzweigLinks><ID>16</ID><Kilometrierung>0,600</Kilometrierung><Partner ID="13"/></WeichenabzweigLinks>
        <GeschwZulaessigF><ID>43</ID><Kilometrierung>0,580</Kilometrierung><Geschw>60</Geschw><Wirkungsort>Signal</Wirkungsort></GeschwZulaessigF>
        <HauptsignalS><ID>44</ID><Kilometrierung>0,500</Kilometrierung><Name>P2</Name></HauptsignalS>
        <HalteplatzRzRechtsF><ID>45</ID><Kilometrierung>0,050</Kilometrierung><Name>Bst2</Name></HalteplatzRzRechtsF>
        <Prellbock><ID>17</ID><Kilometrierung>0,000</Kilometrierung><Bildkoordinaten><X>8</X><Y>-2</Y></Bildkoordinaten></Prellbock>
      </Spurplanknoten></Spurplanabschnitt>
    </Spurplanabschnitte>
    <Betriebsstellenfahrwege>
      <Betriebsstellenfahrweg><Name>AA.1</Name><Anfang ID="10"/><Ende ID="15"/><Verlauf><Stamm/></Verlauf></Betriebsstellenfahrweg>
      <Betriebsstellenfahrweg><Name>AA.2</Name><Anfang ID="10"/><Ende ID="45"/><Verlauf><Abzweig/></Verlauf></Betriebsstellenfahrweg>
    </Betriebsstellenfahrwege>
  </Spurplanbetriebsstelle>
</Spurplanbetriebsstellen></XmlIssDaten>
