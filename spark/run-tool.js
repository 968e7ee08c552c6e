// Usage: node spark/run-tool.js benchmark --data <folder> [--json <file>]   (see --help)
//        node spark/run-tool.js compare_sedona
// Runs a script of spark/tools beside Apache Sedona, whose jars Maven fetches once.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { CACHE, installWheel, SPARK } from './environment.js';

const TOOLS = ['benchmark', 'compare_sedona'];
const SEDONA = '1.9.1';
// The newest Spark that this Sedona is built for.
const PYSPARK = '4.1.4';
const ARTIFACTS = [
  `org.apache.sedona:sedona-spark-shaded-4.1_2.13:${SEDONA}`,
  `org.datasyslab:geotools-wrapper:${SEDONA}-33.5`,
];

/** @param {string} artifact */
function fetchJar(artifact) {
  const folder = join(CACHE, 'jars');
  const jar = join(folder, `${artifact.split(':').slice(1).join('-')}.jar`);
  if (existsSync(jar)) return [jar];
  mkdirSync(folder, { recursive: true });
  const args = ['-q', '-B', 'dependency:copy', `-Dartifact=${artifact}`, `-DoutputDirectory=${folder}`];
  const { error, stdout } = spawnSync('mvn', args, { cwd: folder, encoding: 'utf8' });
  if (existsSync(jar)) return [jar];
  console.error(`Going on without ${artifact}: ${error ? 'mvn does not run' : stdout.split('\n')[0]}`);
  return [];
}

const [tool, ...args] = process.argv.slice(2);
if (!TOOLS.includes(tool)) {
  console.error(`Usage: node spark/run-tool.js ${TOOLS.join('|')} [--help]`);
  process.exit(2);
}
// SEDONA_JARS, a list with commas, names jars that are at hand.
process.env.SEDONA_JARS ??= ARTIFACTS.flatMap(fetchJar).join(',');
const python = installWheel([`pyspark==${PYSPARK}`, `apache-sedona==${SEDONA}`, 'rasterio==1.4.4', 'psutil']);
process.exitCode = python([join(SPARK, 'tools', `${tool}.py`), ...args], process.cwd()) ? 0 : 1;
