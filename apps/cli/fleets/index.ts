export { addFleetCommands } from './fleet.ts';
export { addRolloutCommand, addUpgradeCommands } from './rollout.ts';
