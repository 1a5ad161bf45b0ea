<?xml version='1.0' encoding='UTF-8'?>
<nrml xmlns="http://openquake.org/xmlns/nrml/0.4">
   <exposureModel category="buildings" id="street" taxonomySource="GEM taxonomy">
      <description>an invented street</description>
      <conversions>
         <costTypes/>
      </conversions>
      <assets>
         <asset id="1" number="20" taxonomy="Rubble">
            <location lat="26.000004" lon="91.000002"/>
            <costs/>
         </asset>
         <asset id="2" number="5" taxonomy="CR/LFINF+DNO/H:5">
            <location lat="26.000004" lon="91.000002"/>
            <costs />
         </asset>
      </assets>
   </exposureModel>
</nrml>
