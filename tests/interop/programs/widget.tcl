# Usage: widget.tcl menu|pager CONTENT ?OPTION VALUE ...?
# Runs a Tcllib widget on stdin and stdout, then prints a form feed and its result.
package require term::interact::menu
package require term::interact::pager

set options [lassign $argv kind content]
set widget [term::interact::$kind %AUTO% $content {*}$options]
set result [$widget interact]
puts -nonewline "\f$result"
