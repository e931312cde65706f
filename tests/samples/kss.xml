<?xml version="1.0" encoding="UTF-8"?>
<KSS version="1.0"><railml><timetable>
  <train><fineConstruction><constructionTrain>
    <trainNumber><mainNumber>10</mainNumber></trainNumber>
    <characteristic>
      <tractionUnitDesignSeries><designSeries>7</designSeries><variante>1</variante></tractionUnitDesignSeries>
      <trainClass>NRz</trainClass><brakedWeightPercentage>106.25</brakedWeightPercentage>
    </characteristic>
    <services><service startDate="2026-11-02" endDate="2026-11-04" bitMask="111"/></services>
    <sequence><breakin>false</breakin><breakout>false</breakout>
      <sequenceServicePoints>
        <sequenceServicePoint><servicePoint>FAR</servicePoint><trackSystem>1</trackSystem><arrival><time>07:40:00</time></arrival><departure><time>07:50:00</time></departure></sequenceServicePoint>
        <sequenceServicePoint><servicePoint>AA</servicePoint><trackSystem>West.1.BB</trackSystem><arrival><time>08:00:00</time></arrival><departure><time>08:01:00</time></departure></sequenceServicePoint>
        <sequenceServicePoint><servicePoint>BB</servicePoint><trackSystem>AA.2</trackSystem><arrival><time>08:07:00</time></arrival><departure><time>08:09:00</time></departure></sequenceServicePoint>
      </sequenceServicePoints>
    </sequence>
  </constructionTrain></fineConstruction></train>
  <train><fineConstruction><constructionTrain>
    <trainNumber><mainNumber>20</mainNumber></trainNumber>
    <characteristic>
      <tractionUnitDesignSeries><designSeries>7</designSeries><variante>1</variante></tractionUnitDesignSeries>
      <trainClass>NGz</trainClass><brakedWeightPercentage>106.25</brakedWeightPercentage>
      <trainsetLength>280</trainsetLength><trainsetWeight>320</trainsetWeight>
    </characteristic>
    <services><service startDate="2026-11-02" endDate="2026-11-04" bitMask="011"/></services>
    <sequence><breakin>true</breakin><breakout>true</breakout>
      <sequenceServicePoints>
        <sequenceServicePoint><servicePoint>AA</servicePoint><trackSystem>Nord.2.Süd</trackSystem><departure><time>08:00:10</time></departure></sequenceServicePoint>
      </sequenceServicePoints>
    </sequence>
  </constructionTrain></fineConstruction></train>
  <train><fineConstruction><constructionTrain>
    <trainNumber><mainNumber>30</mainNumber></trainNumber>
    <characteristic>
      <tractionUnitDesignSeries><designSeries>7</designSeries><variante>1</variante></tractionUnitDesignSeries>
      <trainClass>NRz</trainClass><brakedWeightPercentage>106.25</brakedWeightPercentage>
    </characteristic>
    <services><service startDate="2026-11-02" endDate="2026-11-04" bitMask="010"/></services>
    <sequence><breakin>true</breakin><breakout>true</breakout>
      <sequenceServicePoints>
        <sequenceServicePoint><servicePoint>AA</servicePoint><trackSystem>West.2.Süd</trackSystem><departure><time>08:10:00</time></departure></sequenceServicePoint>
      </sequenceServicePoints>
    </sequence>
  </constructionTrain></fineConstruction></train>
</timetable></railml></KSS>
