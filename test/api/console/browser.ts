import axe from 'axe-core';
import { chromium, type Browser, type BrowserContextOptions, type Page } from 'playwright-core';
import { findBrowser, shared, type Client, type Terrace, type TestAccount } from '../../support/index.ts';

const executablePath = findBrowser();
const STEP_TIMEOUT_MS = 45_000;

let browser: Browser;
let visits: { page: Page; complaints: () => string[] }[] = [];

export interface Visit {
  readonly page: Page;
  /** Chromium logs each refused request as an error. A journey names the statuses that it causes. */
  readonly allow: (...statuses: number[]) => void;
  /** Fails on any serious or critical finding of axe in the page as it now is. */
  readonly accessible: () => Promise<void>;
}

/** Each test fails on any error in the browser's console, such as a CSP violation, or any request to a third party. */
export function describeConsole(name: string, tests: () => void): void {
  (executablePath ? describe : describe.skip)(name, () => {
    beforeAll(async () => {
      browser = await chromium.launch({ executablePath });
    });
    afterEach(async () => {
      const ended = visits;
      visits = [];
      const complaints = ended.flatMap((visit) => visit.complaints());
      await Promise.all(ended.map(({ page }) => page.context().close()));
      expect(complaints).toEqual([]);
    });
    afterAll(() => browser.close());
    tests();
  });
}

/** A new browser profile, signed in as an account, as the operator, or not at all. */
export async function openConsole(
  who: TestAccount | Client | undefined,
  path: string,
  { terrace = shared, ...options }: BrowserContextOptions & { terrace?: Terrace } = {},
): Promise<Visit> {
  const context = await browser.newContext({
    baseURL: terrace.controlUrl,
    viewport: { width: 1360, height: 860 },
    // Text that is fading in has too little contrast.
    reducedMotion: 'reduce',
    permissions: ['clipboard-read', 'clipboard-write'],
    ...options,
  });
  context.setDefaultTimeout(STEP_TIMEOUT_MS);
  const page = await context.newPage();
  const allow = watch(page, terrace);
  if (who) await signIn(page, who);
  await page.goto(path);
  return { page, allow, accessible: () => checkAccessibility(page) };
}

function watch(page: Page, { controlUrl, runtimeUrl }: Terrace): Visit['allow'] {
  const allowed = new Set<number>();
  const heard: string[] = [];
  page.on('pageerror', (error) => heard.push(error.stack ?? error.message));
  page.on('console', (message) => {
    if (message.type() === 'error') heard.push(`${message.text()} at ${message.location().url}`);
  });
  page.on('request', (request) => {
    const url = new URL(request.url());
    if (![controlUrl, runtimeUrl].includes(url.origin)) heard.push(`A request to ${url}`);
  });
  const statusIn = (text: string) => Number(/^Failed to load resource: .* status of (\d+)/.exec(text)?.[1]);
  visits.push({ page, complaints: () => heard.filter((text) => !allowed.has(statusIn(text))) });
  return (...statuses) => statuses.forEach((status) => allowed.add(status));
}

async function signIn(page: Page, who: TestAccount | Client): Promise<void> {
  const [path, data] =
    'email' in who
      ? ['/v1/session', { email: who.email, password: who.password }]
      : ['/v1/session/operator', { token: who.token }];
  const response = await page.request.post(path, { data, headers: { 'x-terrace-csrf': '1' } });
  if (!response.ok()) throw new Error(`Signing in answered ${response.status()}: ${await response.text()}`);
}

async function checkAccessibility(page: Page): Promise<void> {
  if (!(await page.evaluate('"axe" in window'))) await page.evaluate(axe.source);
  const violations = await page.evaluate<axe.Result[]>(
    'axe.run({ preload: false, resultTypes: ["violations"] }).then(({ violations }) => violations)',
  );
  const findings = violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .flatMap(({ id, nodes }) => nodes.map(({ html, failureSummary }) => `${id}: ${html}\n${failureSummary}`));
  expect(findings).toEqual([]);
}
