import { availableParallelism } from 'node:os';

// Jest loads environments and global hooks outside its transformer, so they come from the build that `npm test` makes.
const built = '<rootDir>/dist/test/support/jest';

function project(displayName, roots, globalSetup) {
  return {
    displayName,
    roots: ['<rootDir>/apps', '<rootDir>/libs', '<rootDir>/test'],
    testMatch: roots.map((root) => `<rootDir>/${root}/**/*.test.ts`),
    testPathIgnorePatterns: displayName === 'unit' ? ['<rootDir>/test/(database|api|process|limits/slow)/'] : [],
    ...(globalSetup && { globalSetup: `${built}/${globalSetup}.js`, globalTeardown: `${built}/teardown.js` }),
    testEnvironment: `${built}/environment.js`,
    testEnvironmentOptions: { customExportConditions: ['terrace-source', 'node', 'node-addons'] },
    extensionsToTreatAsEsm: ['.ts'],
    moduleNameMapper: {
      // Nest's own copy is ESM that it requires, which Jest cannot do on Node 20.
      '^path-to-regexp$': '<rootDir>/node_modules/path-to-regexp',
    },
    transform: {
      '\\.ts$': [
        '@swc/jest',
        {
          jsc: {
            target: 'es2023',
            parser: { syntax: 'typescript', decorators: true },
            transform: { legacyDecorator: true, decoratorMetadata: true },
          },
        },
      ],
    },
  };
}

const usual = {
  // Tests of leases and schedules spend much of their time waiting.
  maxWorkers: Math.min(4, availableParallelism() + 1),
  workerIdleMemoryLimit: process.argv.includes('--runInBand') ? undefined : '1GB',
  testTimeout: 120_000,
  projects: [
    project('unit', ['apps', 'libs', 'test']),
    project('database', ['test/database'], 'setup-database'),
    project('api', ['test/api'], 'setup-api'),
    project('process', ['test/process'], 'setup-database'),
  ],
};

/** One file at a time, so that none computes while another keeps time. Within a file, tests wait side by side. */
const slow = {
  maxWorkers: 1,
  maxConcurrency: 32,
  testTimeout: 300_000,
  projects: [project('slow', ['test/limits/slow'], 'setup-api')],
};

export default process.env.SUITE === 'slow' ? slow : usual;
