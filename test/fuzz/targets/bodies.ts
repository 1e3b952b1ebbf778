import assert from 'node:assert/strict';
import { Parameters, parseFilters, planCreate, planPatchMany, planUpsert } from '#query';
import { Vault } from '#secrets';
import { editableSettings, parseSettings, patchSettings, showSettings } from '#settings';
import { parseJson, stringifyJson } from '#values';
import { expand } from '../engine/grammar.ts';
import { surely, type Target, type Verdict } from '../engine/target.ts';
import { shaped } from '../grammars/shaped.ts';
import { BODIES, VALUES } from '../grammars/values.ts';
import { item, schema, USER } from './callers.ts';

/** It reads what `JSON.parse` does, and what it writes reads back as the same text. */
export const json: Target = {
  generate: (random) => expand(VALUES, '[#{json+,}]', random),
  async run(input): Promise<Verdict> {
    const written = stringifyJson(parseJson(input));
    assert.deepEqual(JSON.parse(written), JSON.parse(input.toString().replace(/^\ufeff/, '')));
    assert.equal(stringifyJson(await surely('Its own output', () => parseJson(written))), written);
    return 'accepted';
  },
};

const writer = { schema, principal: USER, requestId: null, address: null };
const values: unknown[] = [];
const filters = parseFilters(schema, item, new Parameters('id=1'), values);

/** Every field type's reader, and nested records. The first letter chooses the kind of write. */
export const body: Target = {
  generate: (random) => expand(BODIES, random.pick(['c#{records}', 'u#{records}', 'p#{patch}']), random),
  run(input) {
    const [kind, value] = [input.toString('latin1', 0, 1), parseJson(input.subarray(1))];
    if (kind === 'p') planPatchMany(writer, { model: item, filters, values }, value);
    else if (kind === 'u') planUpsert(writer, item, ['code'], value);
    else planCreate(writer, item, value);
    return 'accepted';
  },
};

const vault = new Vault('a secret that only the fuzzer uses');
const settingsPatch = shaped(editableSettings);

export const settings: Target = {
  generate: settingsPatch,
  async run(input): Promise<Verdict> {
    const stored = patchSettings(vault, 'tenant', {}, JSON.parse(stringifyJson(parseJson(input))));
    await surely('Reading what was stored', () => [parseSettings(stored), showSettings(stored)]);
    return 'accepted';
  },
};
