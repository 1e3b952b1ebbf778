#!/usr/bin/env node
import { existsSync } from 'node:fs';
import { requireSupportedNode } from './node-version.js';

requireSupportedNode();
const [modules, bundle] = ['apps/cli', 'bundle'].map((folder) => new URL(`../dist/${folder}/main.js`, import.meta.url));
if (!existsSync(modules)) await import('./prepare.js');
const { main } = await import((existsSync(bundle) ? bundle : modules).href);
await main(process.argv);
