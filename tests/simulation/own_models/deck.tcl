# A deck on four steel columns with a rigid diaphragm, in N, mm and tonnes. y is up.
model BasicBuilder -ndm 3 -ndf 6
uniaxialMaterial Steel02 1 $fy 200000 0.02
section Fiber 1 -GJ 1e13 {
    # A solid square
    patch rect 1 4 4 -80 -80 80 80
}
geomTransf Linear 1 1 0 0
set tag 0
foreach x {0 6000} {
    foreach z {0 4000} {
        incr tag
        node $tag $x 0 $z
        node 1$tag $x 3000 $z
        fix $tag 1 1 1 1 1 1
        element forceBeamColumn $tag $tag 1$tag 4 1 1
    }
}
node 99 3600 3000 2000 -mass 30 0 30 0 1.3e8 0
fix 99 0 1 0 1 0 1
rigidDiaphragm 2 99 11 12 13 14
constraints Transformation
eigen -fullGenLapack 3
modalDamping 0.04
exit
