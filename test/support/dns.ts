import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterFile } from './cleanup.ts';

const HEADER_BYTES = 12;
const [NO_ERROR, SERVER_FAILURE, NO_SUCH_NAME] = [0, 2, 3];
/** The question's name, type TXT, class IN, and an hour to live. */
const TXT_RECORD = Buffer.from('c00c0010000100000e10', 'hex');

/** Each record is a list of strings. */
type Answer = readonly (readonly string[])[] | 'failure';

/** Answers TXT questions on loopback from what `publishTxt` has put in `folder`. Gives its address and port. */
export async function startDns(folder: string): Promise<string> {
  const socket = createSocket('udp4', (query, { port, address }) => socket.send(respond(folder, query), port, address));
  await once(socket.bind(0, '127.0.0.1').unref(), 'listening');
  afterFile(() => socket.close());
  return `127.0.0.1:${socket.address().port}`;
}

/** Replaces a name's records. It goes through a file, since the server is in another process than the test. */
export function publishTxt(folder: string, name: string, answer: Answer): void {
  mkdirSync(join(folder, 'dns'), { recursive: true });
  writeFileSync(join(folder, 'dns', name), JSON.stringify(answer));
}

function respond(folder: string, query: Buffer): Buffer {
  const labels: string[] = [];
  let at = HEADER_BYTES;
  for (let length; (length = query.readUInt8(at++)) > 0; at += length) {
    labels.push(query.toString('latin1', at, at + length));
  }
  const file = join(folder, 'dns', labels.join('.').toLowerCase());
  const answer = existsSync(file) ? (JSON.parse(readFileSync(file, 'utf8')) as Answer) : undefined;
  const records = typeof answer === 'object' ? answer : [];
  const code = answer === undefined ? NO_SUCH_NAME : answer === 'failure' ? SERVER_FAILURE : NO_ERROR;
  return Buffer.concat([
    query.subarray(0, 2),
    Buffer.from([0x85, 0x80 + code, 0, 1, 0, records.length, 0, 0, 0, 0]),
    query.subarray(HEADER_BYTES, at + 4),
    ...records.flatMap((strings) => {
      const data = Buffer.concat(strings.map((text) => Buffer.from([text.length, ...Buffer.from(text, 'latin1')])));
      return [TXT_RECORD, Buffer.from([data.length >> 8, data.length & 0xff]), data];
    }),
  ]);
}
