// The native tier's end of the bridge. gdal-async loads in one thread of a process only, and that is the user's.
import type { BridgeRequest } from './bridge.js';
import { serve } from './bridge-serve.js';

process.on('message', async (request: BridgeRequest) => process.send?.((await serve(request)).reply));
process.on('disconnect', () => process.exit());
