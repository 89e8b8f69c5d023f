/** The commands of Tcl 8.6 that this interpreter lacks, by the feature that they belong to. */
// prettier-ignore
const LEFT_OUT: Record<string, readonly string[]> = {
  TclOO: ['oo::class', 'oo::copy', 'oo::define', 'oo::objdefine', 'oo::object'],
  coroutines: ['coroutine', 'yield', 'yieldto'],
  'sockets and channel events': ['socket', 'fileevent'],
  'binary extensions': ['load', 'unload'],
  compression: ['zlib'],
  'autoloading': ['auto_import', 'auto_load_index', 'auto_mkindex', 'auto_qualify', 'auto_reset', 'pkg_mkIndex', 'tcl_findLibrary', 'tclLog', 'tcl::tm::path', 'tcl::tm::roots'],
  'command history': ['history'],
  'the obsolete form of switch': ['case'],
};

/** The feature that a missing command belongs to, if it is one of Tcl's own. */
export function featureOf(command: string): string | undefined {
  const name = command.replace(/^::/, '');
  return Object.keys(LEFT_OUT).find((feature) => LEFT_OUT[feature].includes(name));
}
