export { addBackupCommands } from './backup.ts';
export { addResealCommand } from './reseal.ts';
