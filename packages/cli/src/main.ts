import { plugins } from './plugins.ts';
import { weft } from './weft.ts';

// All output is written synchronously, so exiting at once loses none.
void weft(process.argv.slice(2), plugins).then((status) => process.exit(status));
