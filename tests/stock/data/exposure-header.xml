<?xml version="1.0" encoding="utf-8"?>
<nrml
xmlns="http://openquake.org/xmlns/nrml/0.5"
xmlns:gml="http://www.opengis.net/gml">

  <exposureModel category="buildings" id="valley">
    <description>
      Three invented villages
    </description>
    <conversions>
      <costTypes>
        <costType name="structural" type="per_asset" unit="INR"/>
        <costType name="nonstructural" type="per_asset" unit="INR"/>
      </costTypes>
    </conversions>
    <occupancyPeriods>
      night
    </occupancyPeriods>
    <tagNames>
      NAME_1 NAME_2
    </tagNames>
    <assets>
      exposure-assets.csv
    </assets>
  </exposureModel>
</nrml>
