// Usage: npm run test:spark [-- <pytest arguments>]. PYSPARK_VERSION chooses another Spark 4.
import { join } from 'node:path';
import { installWheel, SPARK } from '../spark/environment.js';

const python = installWheel([
  `pyspark==${process.env.PYSPARK_VERSION ?? '4.3.0'}`,
  'pytest==9.2.0',
  'ruff==0.17.8',
  'mypy==2.5.0',
  'moto[s3]==5.2.7',
  'flask',
  'flask-cors',
]);

const results = [
  python(['-m', 'ruff', 'check'], SPARK),
  python(['-m', 'ruff', 'format', '--check'], SPARK),
  // The types are those of the pinned Spark.
  process.env.PYSPARK_VERSION !== undefined || python(['-m', 'mypy'], SPARK),
  python(['-m', 'pytest', '-q', join(SPARK, 'tests'), ...process.argv.slice(2)]),
];
process.exitCode = results.every(Boolean) ? 0 : 1;
