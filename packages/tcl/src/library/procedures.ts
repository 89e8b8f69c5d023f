// The parts of Tcl's library that are procedures, so that scripts can read, trace and replace them. Each is
// defined when it is first called.

const WORD = '[expr {[info exists ::tcl_wordchars] ? $::tcl_wordchars : {\\w}}]';
const GAP = '[expr {[info exists ::tcl_nonwordchars] ? $::tcl_nonwordchars : {\\W}}]';
const SYNTAX = `set word ${WORD}; set gap ${GAP}`;
const EDGE = '(?:$word$gap|$gap$word)';

/** Gives the index at which the first group starts, searching on from `start`, or in the text up to it. */
const forwards = (pattern: string): string => `
    ${SYNTAX}
    if {![regexp -indices -start $start -- "${pattern}" $str all]} {return -1}
    lindex $all 1
`;
const backwards = (pattern: string, result: string): string => `
    ${SYNTAX}
    if {$start <= 0 || ![regexp -indices -- "${pattern}" [string range $str 0 ${result === 'all' ? '$start' : '$start-1'}] all found]} {return -1}
    lindex $${result} ${result === 'all' ? 1 : 0}
`;

export const PROCEDURES: Record<string, [parameters: string, body: string]> = {
  parray: [
    'a {pattern *}',
    `
    upvar 1 $a shown
    if {![array exists shown]} {error "\\"$a\\" isn't an array"}
    set keys [lsort [array names shown $pattern]]
    set width [tcl::mathfunc::max 0 {*}[lmap key $keys {string length $a\\($key)}]]
    foreach key $keys {puts stdout [format {%-*s = %s} $width $a\\($key) $shown($key)]}
  `,
  ],
  tclLog: ['string', 'catch {puts stderr $string}'],
  tcl_endOfWord: ['str start', forwards('$gap*$word+$gap')],
  tcl_startOfNextWord: ['str start', forwards('$word*$gap+$word')],
  tcl_wordBreakAfter: ['str start', forwards(EDGE)],
  tcl_wordBreakBefore: ['str start', backwards(`^.*${EDGE}`, 'all')],
  tcl_startOfPreviousWord: ['str start', backwards('($word+)$gap*\\$', 'found')],
  tcl_findLibrary: [
    'basename version patch initScript enVarName varName',
    `
    upvar #0 $varName library
    set folders [lmap parent $::auto_path {file join $parent $basename$version}]
    if {[info exists ::env($enVarName)]} {set folders [linsert $folders 0 $::env($enVarName)]}
    if {[info exists library] && $library ne ""} {set folders [list $library]}
    foreach library $folders {
        set script [file join $library $initScript]
        if {[file exists $script]} {return [uplevel #0 [list source $script]]}
    }
    unset -nocomplain library
    error "Can't find a usable $initScript in the following directories: \\n    $folders"
  `,
  ],
  // Both read each file in a child interpreter, in which only what they need to see has any effect.
  auto_mkindex: [
    'dir args',
    `
    set index "# Tcl autoload index file, version 2.0\\n"
    foreach file [lsort [glob -directory $dir -tails -- {*}[expr {$args eq "" ? "*.tcl" : $args}]]] {
        set reader [interp create -safe]
        try {
            set names {}
            foreach command [$reader eval {info commands}] {$reader hide $command}
            $reader alias unknown apply {args {}}
            $reader alias namespace apply {{reader verb args} {
                if {$verb eq "eval"} {$reader invokehidden namespace eval {*}$args}
            }} $reader
            $reader alias proc apply {{reader level name args} {
                upvar #$level names names
                if {![string match ::* $name]} {set name [$reader invokehidden namespace current]::$name}
                lappend names [regsub {^::([^:]*)$} [regsub -all {::+} $name ::] {\\1}]
            }} $reader [info level]
            # No variable is ever set there, so a dollar sign must not read one.
            set channel [open [file join $dir $file]]
            try {$reader eval [string map {$ \\0} [read $channel]]} finally {close $channel}
            foreach name [lmap name $names {string map {\\0 $} $name}] {
                append index "set [list auto_index($name)] \\[list source \\[file join \\$dir [file split $file]\\]\\]\\n"
            }
        } finally {interp delete $reader}
    }
    set channel [open [file join $dir tclIndex] w]
    try {puts -nonewline $channel $index} finally {close $channel}
  `,
  ],
  pkg_mkIndex: [
    'args',
    `
    while {[string match -* [lindex $args 0]]} {
        set args [lassign $args option]
        if {$option eq "--"} break
        if {$option in {-lazy -load}} {error "\\"pkg_mkIndex $option\\" is not supported"}
        if {$option ni {-direct -verbose}} {error "unknown flag $option: must be -direct or -verbose"}
    }
    if {$args eq ""} {error {wrong # args: should be "pkg_mkIndex ?-direct? ?-verbose? ?--? dir ?pattern ...?"}}
    set patterns [lassign $args dir]
    set sources {}
    foreach file [lsort [glob -directory $dir -tails -types f -- {*}[expr {$patterns eq "" ? "*.tcl" : $patterns}]]] {
        if {$file eq "pkgIndex.tcl"} continue
        set reader [interp create]
        try {
            $reader eval {
                rename package ::tcl::Package
                proc package {verb args} {if {$verb ne "require"} {::tcl::Package $verb {*}$args}}
                proc unknown args {}
            }
            set before [$reader eval {package names}]
            if {[catch {$reader eval [list source [file join $dir $file]]} problem]} {
                tclLog "warning: error while sourcing $file: $problem"
            }
            foreach name [$reader eval {package names}] {
                set version [$reader eval [list package provide $name]]
                if {$name ni $before && $version ne ""} {dict lappend sources [list $name $version] -source $file}
            }
        } finally {interp delete $reader}
    }
    set channel [open [file join $dir pkgIndex.tcl] w]
    try {
        puts $channel "# Tcl package index file, version 1.1"
        dict for {package files} $sources {
            puts $channel [::pkg::create -name [lindex $package 0] -version [lindex $package 1] {*}$files]
        }
    } finally {close $channel}
  `,
  ],
  '::pkg::create': [
    'args',
    `
    if {$args eq ""} {error {wrong # args: should be "::pkg::create -name packageName -version packageVersion ?-source filename ...?"}}
    set steps {}
    foreach {option value} $args {
        if {$option ni {-name -version -source -load}} {error "unknown option \\"$option\\": must be -name, -version or -source"}
        if {[llength $args] % 2} {error "value for \\"[lindex $args end]\\" missing: each option takes one"}
        set given($option) $value
        if {$option in {-source -load}} {
            lappend steps "\\[list [string range $option 1 end] \\[file join \\$dir [list [lindex $value 0]]\\]\\]"
        }
    }
    foreach option {-name -version} {
        if {![info exists given($option)]} {error "value for \\"$option\\" missing: it is required"}
    }
    if {$steps eq ""} {error "at least one of -load and -source must be given"}
    return "package ifneeded [list $given(-name) $given(-version)] [join $steps {\\n}]"
  `,
  ],
};
