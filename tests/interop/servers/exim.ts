import { startDaemon } from "./daemon.ts";
import { ACCOUNT, LOOPBACK, type MailServer } from "./mail_server.ts";

/** Starts Exim. Its only transport is a maildir, so no mail can leave. */
export function startExim(): Promise<MailServer> {
  return startDaemon((ports, identity) => ({
    command: ["/usr/sbin/exim4", "-bdf"],
    chroot: { users: ["Debian-exim"] },
    queues: ["tmp/spool/input"],
    files: {
      "identity.pem": identity,
      "etc/exim4/exim4.conf": `
primary_hostname = exim.test
local_interfaces = ${LOOPBACK}
daemon_smtp_ports = ${ports.anyMechanism} : ${ports.implicit}
tls_on_connect_ports = ${ports.implicit}
tls_certificate = /identity.pem
spool_directory = /tmp/spool
log_file_path = /tmp/%s.log
pid_file_path = /tmp/pid
keep_environment =
chunking_advertise_hosts = *

# Each message is delivered at once, by a fork that does not need to be root.
smtp_accept_queue_per_connection = 0
deliver_drop_privilege = true

acl_smtp_rcpt = check_recipient

begin acl
check_recipient:
  require authenticated = *
  deny    local_parts = ^refused
          message = 5.1.1 No such user
  accept

begin routers
everyone:
  driver = accept
  transport = maildir

begin transports
maildir:
  driver = appendfile
  directory = /mail
  maildir_format = true
  user = Debian-exim
  message_prefix = "Return-Path: <$sender_address>\\nDelivered-To: $local_part@$domain\\n"

begin authenticators
cram_md5:
  driver = cram_md5
  public_name = CRAM-MD5
  server_secret = \${if eq{$auth1}{${ACCOUNT.username}}{${ACCOUNT.password}}fail}
plain:
  driver = plaintext
  public_name = PLAIN
  server_prompts = :
  server_condition = \${if eq{$auth2:$auth3}{${ACCOUNT.username}:${ACCOUNT.password}}}
login:
  driver = plaintext
  public_name = LOGIN
  server_prompts = Username:: : Password::
  server_condition = \${if eq{$auth1:$auth2}{${ACCOUNT.username}:${ACCOUNT.password}}}
`,
    },
  }));
}
