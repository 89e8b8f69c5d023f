/** The commands of Tcl 8.6 that this interpreter lacks, by the feature that they belong to. */
const LEFT_OUT: Record<string, RegExp> = {
  TclOO: /^oo::/,
  sockets: /^socket$/,
  threads: /^(thread|tsv|tpool)::/,
  Tk: /^(tk|wm|winfo|toplevel|tk_\w+|t?tk::.+)$/,
  'extensions written in C': /^(load|unload)$/,
  "tclsh's bytecode and internals": /^tcl::(unsupported::|pkgconfig$)/,
  'the Safe Base; "interp create -safe" works': /^safe::/,
};

export const LEFT_OUT_PACKAGES = ['Tk', 'TclOO', 'Thread', 'http'];

/** The feature that a missing command belongs to, if it is one of Tcl's own. */
export function featureOf(command: string): string | undefined {
  const name = command.replace(/^::/, '');
  return Object.keys(LEFT_OUT).find((feature) => LEFT_OUT[feature].test(name));
}
