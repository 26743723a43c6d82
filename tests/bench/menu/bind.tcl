# Prints how many characters a second Tcllib dispatches of the text in argv.
package require term::receive::bind

proc count {_} {incr ::fired}
term::receive::bind keys
foreach sequence [lassign $argv text] {keys map $sequence count}
set text [string repeat $text 50000]
set microseconds [lindex [time {keys process $text}] 0]
puts [expr {[string length $text] * 1e6 / $microseconds}]
