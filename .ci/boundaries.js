// An oxlint plugin for the rules of the layout. It resolves relative paths, which a pattern on the text cannot do.
import { readFileSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const { imports } = JSON.parse(readFileSync(resolve(root, 'package.json'), 'utf8'));

/** `libs/query`, `apps/cli`, `test/api` and so on. */
function partOf(path) {
  return relative(root, path).split(sep).slice(0, 2).join('/');
}

function violation(file, specifier) {
  const named = imports[specifier]?.['terrace-source'];
  if (!named && !specifier.startsWith('.')) return undefined;
  const from = partOf(file);
  const to = partOf(named ? resolve(root, named) : resolve(dirname(file), specifier));
  if (from === to || !/^(apps|libs)\//.test(from)) return undefined;

  if (to.startsWith('apps/') && from.startsWith('libs/')) return 'A library never imports an application.';
  if (to.startsWith('apps/') && from !== 'apps/cli') return 'Only the CLI imports another application.';
  if (!named && /^(apps|libs)\//.test(to)) return `Reach ${to} through its #name.`;
  return undefined;
}

const boundaries = {
  create(context) {
    const check = ({ source }) => {
      const message = typeof source?.value === 'string' && violation(context.filename, source.value);
      if (message) context.report({ node: source, message });
    };
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportAllDeclaration: check,
      ExportNamedDeclaration: check,
    };
  },
};

export default { meta: { name: 'terrace' }, rules: { boundaries } };
