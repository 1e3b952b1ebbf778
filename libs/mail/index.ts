export { MAIL_QUEUE, openMail, sealMail, type Mail } from './mail.ts';
export { folderTransport, smtpTransport, verifySmtp } from './transports.ts';
