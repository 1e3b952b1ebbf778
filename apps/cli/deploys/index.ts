import type { Command } from 'commander';
import { addArtifactCommands } from './artifact.ts';
import { addChangeCommands } from './deploy.ts';
import { addDeploymentCommands } from './deployment.ts';
import { addDriftCommand } from './drift.ts';

export function addDeployCommands(program: Command): void {
  addChangeCommands(program);
  addDeploymentCommands(program);
  addDriftCommand(program);
  addArtifactCommands(program);
}
