# Reads cases from stdin, one a line: the input, then the mapped sequences, all
# as hexadecimal UTF-8. Prints a line of dispatches for each.
package require term::receive::bind

proc unhex {hex} {encoding convertfrom utf-8 [binary decode hex $hex]}
proc mapped {index _} {lappend ::log $index}
proc unknown_sequence {text} {
    lappend ::log ?[binary encode hex [encoding convertto utf-8 $text]]
}

while {[gets stdin line] >= 0} {
    set log {}
    set bind [term::receive::bind %AUTO%]
    set index -1
    foreach hex [lassign $line input] {
        $bind map [unhex $hex] [list mapped [incr index]]
    }
    $bind default unknown_sequence
    $bind process [unhex $input]
    $bind destroy
    puts [join $log]
}
