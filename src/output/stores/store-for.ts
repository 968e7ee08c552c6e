import { RasterwrightError } from '../../errors.js';
import { localStore } from './local-store.js';
import { isS3 } from './location.js';
import type { Store } from './store.js';

/** The store that holds a resolved location. */
export async function storeFor(location: string): Promise<Store> {
  if (isS3(location)) throw new RasterwrightError('UNSUPPORTED', `${location}: S3 is not supported yet.`);
  return localStore;
}
