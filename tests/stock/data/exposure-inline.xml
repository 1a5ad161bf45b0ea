<?xml version='1.0' encoding='UTF-8'?>
<nrml xmlns:gml="http://www.opengis.net/gml"
      xmlns="http://openquake.org/xmlns/nrml/0.5">

<exposureModel id="campus" category="buildings">
  <description>an invented campus</description>
  <conversions>
    <area type="per_asset" unit="SQM" />
    <costTypes>
      <costType name="structural" type="per_asset" unit="INR" />
      <costType name="business_interruption" type="per_asset" unit="INR/month" />
    </costTypes>
  </conversions>
  <occupancyPeriods>day night</occupancyPeriods>
  <assets>
    <asset id="hall" number="2" area="640" taxonomy="Rubble" >
      <location lon="-71.250" lat="-33.500" />
      <costs>
        <cost type="structural" value="7000" />
        <cost type="business_interruption" value="90" />
      </costs>
      <occupancies>
        <occupancy occupants="120" period="day" />
        <occupancy occupants="1" period="night" />
      </occupancies>
    </asset>

    <asset id="hostel" number="3" area="410" taxonomy="Bamboo-Frame" >
      <location lon="-71.255" lat="-33.500" />
      <costs>
        <cost type="business_interruption" value="40" />
        <cost type="structural" value="2500" />
      </costs>
      <occupancies>
        <occupancy occupants="8" period="day" />
        <occupancy occupants="75" period="night" />
      </occupancies>
    </asset>
  </assets>
</exposureModel>
</nrml>
