#!/usr/bin/env node
import { existsSync } from 'node:fs';
import { requireSupportedNode } from './node-version.js';

requireSupportedNode();
const entry = new URL('../dist/apps/cli/main.js', import.meta.url);
if (!existsSync(entry)) await import('./prepare.js');
const { main } = await import(entry.href);
await main(process.argv);
