import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

const VIVADO_NAMES = ['Vivado_init.tcl', 'init.tcl'];

/** The scripts that a session starts with: the site's and then the user's, Vivado's before Weft's. */
export function initScripts(env = process.env): string[] {
  const home = env.HOME || os.homedir();
  const sites = (env.XDG_CONFIG_DIRS || '/etc/xdg').split(path.delimiter).reverse();
  const places: (readonly [folder: string | undefined, below: string, names: readonly string[]])[] = [
    [env.XILINX_VIVADO, 'scripts', VIVADO_NAMES],
    ...sites.map((site) => [site, 'weft', ['init.tcl']] as const),
    [home, '.Xilinx/Vivado', VIVADO_NAMES],
    [env.APPDATA, 'Xilinx/Vivado', VIVADO_NAMES],
    [env.XDG_CONFIG_HOME || path.join(home, '.config'), 'weft', ['init.tcl']],
  ];
  const found = places.flatMap(([folder, below, names]) =>
    folder && path.isAbsolute(folder)
      ? (names.map((name) => path.join(folder, below, name)).find(fs.existsSync) ?? [])
      : [],
  );
  return [...new Set(found)];
}
