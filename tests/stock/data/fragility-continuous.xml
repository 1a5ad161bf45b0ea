<?xml version="1.0" encoding="utf-8"?>
<nrml xmlns="http://openquake.org/xmlns/nrml/0.5">
   <fragilityModel assetCategory="" id="Invented" lossCategory="nonstructural">
      <description></description>
      <limitStates>light heavy</limitStates>
      <fragilityFunction format="continuous" id="Rubble" shape="logncdf">
         <imls imt="PGA" maxIML="0.48" minIML="0.1" noDamageLimit="1.0000000E-01"/>
         <params ls="light" mean="2.5000000E-01" stddev="1.8750000E-01"/>
         <params ls="heavy" mean="5.0000000E-01" stddev="3.7500000E-01"/>
      </fragilityFunction>
      <fragilityFunction format="continuous" id="CR/LFINF+DNO/H:5" shape="logncdf">
         <imls imt="SA(0.7)" maxIML="4" minIML="0.02" noDamageLimit="0.03"/>
         <params ls="light" mean="0.5" stddev="0.375"/>
         <params ls="heavy" mean="1.5" stddev="1.125"/>
      </fragilityFunction>
   </fragilityModel>
</nrml>
