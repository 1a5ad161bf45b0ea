proc RCSection {tag depth width cover concrete steel bars area} {
    set y [expr $depth/2.0]
    set z [expr $width/2.0]
    section fiberSec $tag {
        patch quadr $concrete 12 1 -$y -$z $y -$z $y $z -$y $z
        foreach side {1 -1} {
            set level [expr $side*($y - $cover)]
            layer straight $steel $bars $area $level [expr $z - $cover] $level [expr $cover - $z]
        }
    }
}
