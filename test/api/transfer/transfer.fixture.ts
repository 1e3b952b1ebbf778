import { request, type IncomingMessage } from 'node:http';
import { succeeded, type Client } from '../../support/index.ts';

export const csv = (header: string, count: number, line: (n: number) => string) =>
  [header, ...Array.from({ length: count }, (_, at) => line(at + 1))].join('\n');

export const listed = async (client: Client, path: string) => (await succeeded(client.get(path))).items;

export const countOf = async (client: Client, model: string) =>
  (await succeeded(client.get(`/api/${model}?limit=0&count=true`))).total;

/** `row column code` for each error. */
export const placesOf = ({ errors }) => errors.map(({ row, column, code }) => `${row} ${column ?? '-'} ${code}`);

export async function exported({ url, token }: Client, path: string) {
  const response = await fetch(`${url}/export/${path}`, { headers: { authorization: `Bearer ${token}` } });
  const bytes = Buffer.from(await response.arrayBuffer());
  if (!response.ok) throw new Error(bytes.toString());
  return bytes;
}

/** A request whose body the test writes, and whose response it reads, at its own pace. */
export function begin({ url, token }: Client, method: string, path: string) {
  const outgoing = request(url + path, { method, headers: { authorization: `Bearer ${token}` }, agent: false });
  const response = new Promise<IncomingMessage>((resolve) => outgoing.on('response', resolve));
  return { outgoing: outgoing.on('error', () => undefined), response };
}
