import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const pagesUnder = (folder: string) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.md'))
    .map((name) => join(folder, name));

const pages = ['README.md', ...['docs', 'examples', 'helm', 'infra'].flatMap(pagesUnder)];

const proseOf = (page: string) => readFileSync(page, 'utf8').replaceAll(/^```.*?^```$/gms, '');

/** As GitHub makes them from headings. */
function anchorsOf(page: string) {
  return [...proseOf(page).matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
    heading!
      .toLowerCase()
      .replaceAll(/[^\p{L}\d _-]/gu, '')
      .replaceAll(' ', '-'),
  );
}

function linksOf(page: string) {
  const prose = proseOf(page).replaceAll(/`[^`\n]*`/g, '');
  return [...prose.matchAll(/(?:\]\(|\b(?:src|srcset|href)=")(?!\w+:)([^#)"]*)(?:#([^)"]*))?[)"]/g)].map(
    ([, path, anchor]) => ({ file: path ? join(dirname(page), path) : page, anchor }),
  );
}

test('every link leads to a file, and to a heading in it', () => {
  const links = pages.flatMap((page) => linksOf(page).map((link) => ({ page, ...link })));
  expect(links.length).toBeGreaterThan(200);
  const broken = links.filter(({ file, anchor }) => !existsSync(file) || (anchor && !anchorsOf(file).includes(anchor)));
  expect(broken).toEqual([]);
});

test('the README leads to every page of the manual', () => {
  const linked = linksOf('README.md').map(({ file }) => file);
  expect(pagesUnder('docs').filter((page) => !linked.includes(page))).toEqual([]);
});

test('no page installs or runs Terrace by its bare name, which in the registry is not ours', () => {
  const byName = /\b(npx|npm (exec|i|install|add)|pnpm (add|dlx)|yarn (add|dlx)|bunx)( -\S+)* terrace(?![-/.])/;
  expect(pages.filter((page) => byName.test(readFileSync(page, 'utf8')))).toEqual([]);
});
