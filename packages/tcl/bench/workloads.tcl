# Prints the processor time of each workload in milliseconds. Linux counts it in hundredths of a second.
proc cpu {} {
    set file [open /proc/self/stat]
    set fields [lindex [split [read $file] )] end]
    close $file
    expr {10 * ([lindex $fields 11] + [lindex $fields 12])}
}

proc workload {name body} {
    set start [cpu]
    apply [list {} $body]
    puts "$name\t[expr {[cpu] - $start}]"
}

proc fib n {
    if {$n < 2} {return $n}
    expr {[fib [expr {$n - 1}]] + [fib [expr {$n - 2}]]}
}

workload "arithmetic loop" {
    set sum 0
    for {set i 0} {$i < 3000000} {incr i} {
        if {$i % 3 == 0} {set sum [expr {$sum + 2 * $i}]}
    }
}
workload "procedure calls" {fib 28}
workload "lists, dicts, arrays" {
    for {set i 0} {$i < 200000} {incr i} {lappend names cell_$i}
    foreach name [lsort -dictionary $names] {
        dict set sizes $name [string length $name]
        set seen($name) 1
    }
    for {set i 0} {$i < 200000} {incr i} {incr total [dict get $sizes [lindex $names $i]]}
}
workload "format, split, switch" {
    for {set i 0} {$i < 200000} {incr i} {append text [format "%s_%04d %.2f\n" net $i 1.5]}
    foreach line [split $text \n] {
        switch -glob $line {*7* {incr sevens} default {string map {_ -} $line}}
    }
}
workload "regexp, regsub" {
    for {set i 0} {$i < 50000} {incr i} {
        regexp {^(\w+)/(\w+)\[(\d+)\]$} "u_core/data_reg\[$i\]" name parent base bit
        regsub -all {[][]} $name _
    }
}
