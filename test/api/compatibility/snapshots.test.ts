import { readdirSync, readFileSync } from 'node:fs';
import { createProgram } from '../../../apps/cli/program.ts';
import { operator, succeeded } from '../../support/index.ts';
import { apiBreaks, operationsOf } from './admin-api.fixture.ts';
import { cliBreaks, commandsOf } from './cli.fixture.ts';
import { breaksOf } from './snapshot.fixture.ts';
import { meaningBreaks, meaningOf } from './tables.fixture.ts';

// Additions pass, and `npm run snapshots` takes them in. See docs/contributing.md.

const FOLDER = 'test/api/compatibility';

test("nothing breaks a client of the control plane's API", async () => {
  const operations = operationsOf(await succeeded(operator.get('/openapi.json')));
  expect(breaksOf(`${FOLDER}/snapshots/admin-api.json`, operations, apiBreaks)).toEqual([]);
});

test('nothing breaks a script that runs the CLI', () => {
  expect(breaksOf(`${FOLDER}/snapshots/cli.json`, commandsOf(createProgram('0.0.0')), cliBreaks)).toEqual([]);
});

test.each(readdirSync(`${FOLDER}/corpus`))('%s is still accepted, and means the same tables and routes', (name) => {
  const meaning = meaningOf(readFileSync(`${FOLDER}/corpus/${name}`, 'utf8').replaceAll('\r\n', '\n'));
  expect(meaning.errors).toEqual([]);
  expect(breaksOf(`${FOLDER}/snapshots/${name}.json`, meaning, meaningBreaks)).toEqual([]);
});
