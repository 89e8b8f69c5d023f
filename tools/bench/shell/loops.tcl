# Prints each workload's name, its processor time in milliseconds, and its result.

# Linux counts the time of all threads, in hundredths of a second.
proc cpu {} {
    set file [open /proc/self/stat]
    set fields [lindex [split [read $file] )] end]
    close $file
    expr {10 * ([lindex $fields 11] + [lindex $fields 12])}
}

proc workload {name body {runner {apply {body {apply [list {} $body]}}}}} {
    set start [cpu]
    set result [{*}$runner $body]
    puts "$name\t[expr {[cpu] - $start}]\t$result"
}

proc fib n {
    if {$n < 2} {return $n}
    expr {[fib [expr {$n - 1}]] + [fib [expr {$n - 2}]]}
}

workload "integer arithmetic" {
    set sum 0
    for {set i 0} {$i < 3000000} {incr i} {
        if {$i % 3 == 0} {set sum [expr {$sum + 2 * $i}]}
    }
    set sum
}
workload "global variables" {
    set i 0
    set sum 0.0
    while {[incr i] < 1000000} {set sum [expr {$sum + sqrt($i) / 2.0}]}
    format %.1f $sum
} {uplevel #0}
workload "32-bit CRC" {
    set crc 0xffffffff
    for {set i 0} {$i < 200000} {incr i} {
        set crc [expr {$crc ^ ($i & 255)}]
        foreach bit {0 1 2 3 4 5 6 7} {set crc [expr {$crc & 1 ? ($crc >> 1) ^ 0xedb88320 : $crc >> 1}]}
    }
    set crc
}
workload "procedure calls" {fib 28}
workload "lists" {
    set sieve [lrepeat 4000000 1]
    for {set i 2} {$i < [llength $sieve]} {incr i} {
        if {![lindex $sieve $i]} continue
        lappend primes $i
        for {set j [expr {$i * $i}]} {$j < 4000000} {incr j $i} {lset sieve $j 0}
    }
    lindex [lsort -integer -decreasing [lmap p $primes {expr {$p % 9973}}]] 1000
}
workload "dicts and arrays" {
    for {set i 0} {$i < 200000} {incr i} {lappend names cell_$i}
    foreach name $names {
        dict set sizes $name [string length $name]
        set seen($name) 1
    }
    foreach round {1 2 3} {
        foreach name $names {if {[info exists seen($name)]} {incr count([dict get $sizes $name])}}
        dict for {name size} $sizes {incr total $size}
    }
    list $total $count(8)
}
workload "strings" {
    for {set i 0} {$i < 200000} {incr i} {append text [format "%s_%04d %.2f\n" net $i 1.5]}
    foreach line [split $text \n] {
        switch -glob $line {
            *7* {incr sevens}
            default {incr size [string length [string toupper [string map {_ --} [string range $line 1 end]]]]}
        }
    }
    list $sevens $size
}
workload "regexp and regsub" {
    for {set i 0} {$i < 50000} {incr i} {
        regexp {^(\w+)/(\w+)\[(\d+)\]$} "u_core/data_reg\[$i\]" name parent base bit
        incr size [string length [regsub -all {[][]} $name _]$bit]
    }
    set size
}
workload "catch and eval" {
    for {set i 0} {$i < 200000} {incr i} {
        incr failed [catch {if {$i % 4 == 0} {error "no cell $i"}} message]
        eval [list incr total $i]
        incr total [expr $i % 7]
    }
    list $failed $total
}
workload "lines of a file" {
    set file [file tempfile]
    for {set i 0} {$i < 200000} {incr i} {puts $file "set_property LOC X$i \[get_cells c$i\]"}
    seek $file 0
    while {[gets $file line] >= 0} {incr size [llength [split $line]]}
    close $file
    set size
}
