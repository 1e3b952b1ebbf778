export { MAIL_QUEUE, openMail, sealMail, type Mail, type SealedMail } from './mail.ts';
export { folderTransport, smtpTransport, verifySmtp, type MailTransport } from './transports.ts';
