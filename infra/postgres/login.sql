-- Terrace needs no superuser. PostgreSQL's image runs this once, when it makes the cluster.
\getenv password DATABASE_PASSWORD
CREATE ROLE terrace LOGIN CREATEDB CREATEROLE PASSWORD :'password';
CREATE DATABASE terrace OWNER terrace;
REVOKE CONNECT ON DATABASE postgres, template1 FROM PUBLIC;
