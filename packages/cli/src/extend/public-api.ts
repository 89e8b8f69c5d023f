// The build puts a version in this file's place that starts the API on the first call, which keeps start-up short.

import * as weft from '../public/index.ts';

export const publicApi = (): typeof weft => weft;
