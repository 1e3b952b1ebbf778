export { fileStatement, uploadTargets, type FileSql } from './statement.ts';
