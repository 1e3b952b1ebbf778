import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { parseAllDocuments } from 'yaml';
import { findProgram } from '../support/programs.ts';

export const helmProgram = findProgram('helm');

/** Helm is given no cluster, so that it cannot reach the developer's. */
export async function helm(...args: string[]) {
  const env = { PATH: process.env.PATH, KUBECONFIG: '/dev/null' };
  return (await promisify(execFile)(helmProgram, args, { env })).stdout;
}

export const setting = (values: object) => ['--set-json', JSON.stringify(values)];

export async function render(...flags: string[]) {
  const documents = parseAllDocuments(await helm('template', 'shop', 'helm', '--namespace', 'apps', ...flags));
  expect(documents.flatMap(({ errors }) => errors)).toEqual([]);
  const all = documents.map((document) => document.toJS()).filter(Boolean);
  return {
    all,
    ofKind: (kind) => all.filter((manifest) => manifest.kind === kind),
    /** The pod of a Deployment, of the migration or of the doctor. */
    pod: (component) =>
      podsOf(all).find(({ metadata }) => metadata.labels['app.kubernetes.io/component'] === component),
  };
}

export function podsOf(manifests) {
  return manifests.flatMap((manifest) => (manifest.kind === 'Pod' ? manifest : (manifest.spec?.template ?? [])));
}

export function variablesOf({ spec }) {
  return Object.fromEntries(spec.containers[0].env.map(({ name, value }) => [name, value]));
}
