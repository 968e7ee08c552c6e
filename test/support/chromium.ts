import { execFileSync } from 'node:child_process';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { hasTool } from './tools.js';

const QUIET = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];
const LOCAL = /^(data:|blob:|file:|http:\/\/127\.0\.0\.1:)/;

export const hasChromium = () => hasTool('chromium', ['--version'], 'apt-get install chromium');

/**
 * Runs Chromium for the calling suite, and gives a function that opens a page for one test. That test fails if its
 * page throws, complains on the console or asks for anything that is not on this machine.
 */
export function useChromium() {
  let browser;
  beforeAll(async () => {
    const executablePath = execFileSync('/bin/sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).trim();
    browser = await chromium.launch({ executablePath, args: QUIET });
  });
  afterAll(() => browser?.close());
  return async (options = {}) => {
    const context = await browser.newContext(options);
    context.setDefaultTimeout(90_000);
    const complaints = [];
    context.on('weberror', (fault) => complaints.push(fault.error().message));
    context.on(
      'console',
      (message) => ['error', 'warning'].includes(message.type()) && complaints.push(message.text()),
    );
    await context.route(
      (url) => !LOCAL.test(url.href),
      (route) => complaints.push(route.request().url()) && route.abort(),
    );
    onTestFinished(async () => {
      await context.close();
      expect(complaints).toEqual([]);
    });
    return context.newPage();
  };
}
