# A reinforced-concrete pier with a fibre section, in kip, inch and second.
wipe
model BasicBuilder -ndm 2 -ndf 3
source rc_section.tcl

set height [expr 12*12.0]
set weight 300.0
if {![info exists fy]} {set fy 60.0}
node 1 0 0
node 2 0 $height
fix 1 1 1 1
mass 2 [expr $weight/386.4] 1e-9 0.

uniaxialMaterial Concrete01 1 -$fc -0.003 [expr -0.8*$fc] -0.014
uniaxialMaterial Steel02 2 $fy 29000 0.01 18 0.925 0.15
RCSection 1 24 24 2.5 1 2 4 0.79
geomTransf PDelta 1
element nonlinearBeamColumn 1 1 2 5 1 1

recorder Node -file roof.out -time -node 2 -dof 1 disp
pattern Plain 1 Linear {
    load 2 0 -$weight 0
}
constraints Plain
numberer Plain
system BandGeneral
test NormDispIncr 1.0e-8 6
algorithm Newton
integrator LoadControl 0.1
analysis Static
if {[analyze 10] != 0} {error "gravity failed"}
loadConst -time 0.0

set omega [expr sqrt([lindex [eigen -fullGenLapack 1] 0])]
rayleigh 0. 0. 0. [expr 2*0.03/$omega]
