# Two storeys and one bay, with hinge integration in the columns, in kN, m and tonnes.
model basic -ndm 2 -ndf 3
set levels {0.0 3.5 6.5}
for {set floor 0} {$floor <= 2} {incr floor} {
    foreach line {1 2} x {0.0 5.0} {
        node $floor$line $x [lindex $levels $floor]
        if {$floor == 0} {fix $floor$line 1 1 1} else {mass $floor$line 15.0 0.0 0.0}
    }
}
uniaxialMaterial Steel01 1 $My 60000.0 0.02
uniaxialMaterial Elastic 2 4.0e6
section Aggregator 1 2 P 1 Mz
section Elastic 2 2.5e7 0.16 0.0024
geomTransf PDelta 1; geomTransf Linear 2
foreach {tag foot head} {1 01 11  2 02 12} {
    element forceBeamColumn $tag $foot $head 1 "HingeRadau 1 0.3 1 0.3 2"
}
foreach {tag foot head} {3 11 21  4 12 22} {
    element dispBeamColumn $tag $foot $head 3 1 1
}
foreach floor {1 2} {
    element elasticBeamColumn [expr 4 + $floor] ${floor}1 ${floor}2 0.15 2.5e7 0.003 2
}
timeSeries Linear 1
pattern Plain 1 1 { eleLoad -ele 5 6 -type -beamUniform -58.86 }
constraints Transformation; numberer RCM; system BandGeneral
test NormDispIncr 1e-10 20; algorithm Newton
integrator LoadControl 0.25; analysis Static
analyze 4
rayleigh 0.9 0.0 0.001 0.0
