<?xml version="1.0" encoding="utf-8"?>
<nrml
xmlns="http://openquake.org/xmlns/nrml/0.5"
xmlns:gml="http://www.opengis.net/gml"
>
  <fragilityModel
  assetCategory="building"
  id="invented_converted_from_NRML_04"
  lossCategory="structural"
  >
    <description>
      Invented curves
    </description>
    <limitStates>
      light heavy
    </limitStates>
    <fragilityFunction
    format="discrete"
    id="Rubble"
    shape="logncdf"
    >
      <imls
      imt="PGA"
      >
        0.0 0.2 0.4 0.6
      </imls>
      <poes
      ls="light"
      >
        0.0 0.5 0.9 1.0
      </poes>
      <poes
      ls="heavy"
      >
        0.0 0.1 0.4 0.8
      </poes>
    </fragilityFunction>
    <fragilityFunction format="discrete" id="Bamboo-Frame" shape="logncdf">
      <imls imt="PGA" noDamageLimit="8.0000000E-02">
        0.0 0.5 1.0
      </imls>
      <poes ls="light">
        0.0 0.4 0.7
      </poes>
      <poes ls="heavy">
        0.0 0.05 0.25
      </poes>
    </fragilityFunction>
  </fragilityModel>
</nrml>
