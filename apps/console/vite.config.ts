import { fileURLToPath } from 'node:url';
import { relative } from 'node:path';
import { defaultClientConditions, defineConfig, type Plugin } from 'vite';

const root = fileURLToPath(new URL('.', import.meta.url));
const repository = fileURLToPath(new URL('../..', import.meta.url));

/** Names the libraries' files that went into the bundle, so that bin/prepare.js knows when it is stale. */
function listLibrarySources(): Plugin {
  return {
    name: 'list-library-sources',
    async writeBundle() {
      const files = [...this.getModuleIds()].map((id) => relative(repository, id));
      const sources = files.filter((file) => /^(libs|templates|examples)\//.test(file)).map((f) => f.split('?')[0]);
      await this.fs.writeFile(`${repository}dist/.console-imports`, sources.join('\n'));
    },
  };
}

export default defineConfig({
  root,
  plugins: [listLibrarySources()],
  resolve: { conditions: ['terrace-source', ...defaultClientConditions] },
  // The control plane puts each response's own nonce here.
  html: { cspNonce: '__CSP_NONCE__' },
  build: {
    outDir: '../../dist/console',
    emptyOutDir: true,
    // The bundle redistributes its libraries and fonts, whose licences ask that their notices go along.
    license: { fileName: 'licenses.txt' },
    target: ['chrome123', 'firefox128', 'safari17.5'],
    // The content security policy allows no data: URLs.
    assetsInlineLimit: 0,
    modulePreload: { polyfill: false },
    reportCompressedSize: false,
    chunkSizeWarningLimit: 700,
    rolldownOptions: {
      // Libraries mark their files "use client", which means nothing without server components.
      checks: { moduleLevelDirective: false, pluginTimings: false },
      // Importing an index.ts then costs only what is taken from it.
      treeshake: { moduleSideEffects: (id) => (/\/apps\/console\/(kit|api)\/.*\.tsx?$/.test(id) ? false : undefined) },
    },
  },
});
