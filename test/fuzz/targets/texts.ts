import assert from 'node:assert/strict';
import { validateHeaderValue } from 'node:http';
import { canonicalDomain } from '#domains';
import { contentHeaders, parseRange, takeTransform } from '#files';
import { nextFiring } from '#jobs';
import { isUnchanged, Parameters, statesOf } from '#query';
import { checkSchema, isEmail, isUri } from '#schema';
import { slugify } from '#values';
import { detectType } from '../../../libs/files/content/detect-type.ts';
import { expand } from '../engine/grammar.ts';
import type { Random } from '../engine/random.ts';
import { headAndRest, type Target } from '../engine/target.ts';
import { cronExpression } from '../grammars/schema.ts';
import { VALUES } from '../grammars/values.ts';

interface Small {
  readonly make: (random: Random) => string;
  /** Whether it took the text. */
  readonly read: (text: string, bytes: Buffer) => boolean | Promise<boolean>;
}

const anyOf =
  (...templates: string[]): Small['make'] =>
  (random) =>
    expand(VALUES, random.pick(templates), random);
/** No header is longer than `headerBytes`. */
const asHeader = (text: string): string => text.slice(0, 32 * 1024);

const PARSERS: Readonly<Record<string, Small>> = {
  range: {
    make: anyOf('bytes=#{whole?}-#{whole?}', 'bytes=0-1, #{whole}-'),
    read(text) {
      const range = parseRange(asHeader(text), 100);
      if (typeof range !== 'object') return false;
      assert.ok(range.start >= 0 && range.start <= range.end && range.end < 100, 'A range must lie inside its file');
      return true;
    },
  },
  etag: {
    make: anyOf('"#{whole}-0a1b"', 'W/"#{word}", "3"', '*'),
    read: (text) => isUnchanged(asHeader(text), '"3"') || statesOf(asHeader(text)).length > 0,
  },
  fileName: {
    make: anyOf('#{word+}.png'),
    read(text) {
      for (const [name, value] of Object.entries(contentHeaders('image/png', text, true)))
        validateHeaderValue(name, value);
      return true;
    },
  },
  content: {
    make: anyOf(
      '#{xml}',
      '#{json}',
      '<!-- a --><svg>',
      '<!DOCTYPE html>',
      'a,b\n#{word},"#{word}"\n',
      'PK\x03\x04#{word}',
      '%PDF-1',
    ),
    async read(_, bytes) {
      assert.match(await detectType(bytes.subarray(0, 65_536), bytes.length <= 65_536), /^[a-z]+\/[a-z\d.+-]+$/);
      return true;
    },
  },
  transform: {
    make: anyOf('width=#{whole}&height=#{whole}&fit=cover', 'format=webp&quality=#{whole}', 'rotate=#{whole}'),
    read: (text) => takeTransform(new Parameters(asHeader(text))) !== undefined,
  },
  domain: {
    make: anyOf('#{word+.}.example', 'xn--#{word}.example.'),
    read(text) {
      const name = canonicalDomain(text);
      assert.equal(name && canonicalDomain(name), name);
      return name !== undefined;
    },
  },
  format: {
    make: anyOf('#{word}@#{word}.example', 'https://#{word}.invalid/#{word}'),
    read: (text) => /^[^\s/]*$/u.test(slugify(text)) && (isEmail(text) || isUri(text)),
  },
  cron: {
    make: cronExpression,
    read(text) {
      const job = checkSchema(
        `job j { @@cron(${JSON.stringify(text)}, timeZone: "Australia/Lord_Howe") }`,
      ).schema?.jobs.get('j');
      if (!job?.schedule) return false;
      const now = new Date('2026-04-04T14:45:00Z');
      assert.ok((nextFiring(job.schedule, now) ?? Infinity) > now, 'A firing must lie ahead');
      return true;
    },
  },
};

/** The parsers of one header or one short value. An input's first line names which. */
export const texts: Target = {
  generate(random) {
    const [name, { make }] = random.pick(Object.entries(PARSERS));
    return `${name}\n${make(random)}`;
  },
  async run(input) {
    const [name, bytes] = headAndRest(input);
    return Object.hasOwn(PARSERS, name) && (await PARSERS[name]?.read(bytes.toString(), bytes))
      ? 'accepted'
      : 'refused';
  },
};
