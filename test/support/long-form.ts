/** Whether to run the long form of a test, as `npm run test:faults` asks. */
export const FULL = process.env.RASTERWRIGHT_FAULTS === 'full';
