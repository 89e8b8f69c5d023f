# Reads one script on each line of the input, and prints its completion code and result.
# Both travel as UTF-16 in hexadecimal, so that no character is lost on the way.
set shared [lindex $argv 0]
set home [pwd]
set child [interp create]
foreach line [split [string range [read stdin] 0 end-1] \n] {
    if {!$shared} {
        interp delete $child
        set child [interp create]
        cd $home
        file delete -force case
        file mkdir case
        cd case
    }
    set script [encoding convertfrom unicode [binary decode hex $line]]
    set code [$child eval [list catch $script ::outcome]]
    puts [binary encode hex [encoding convertto unicode "$code [$child eval {set ::outcome}]"]]
}
