#!/usr/bin/perl

# The frames in docs/examples, sent in order with "eppctl send".

use strict;
use warnings;

use File::Basename qw(basename);
use JSON::PP qw(decode_json);
use Test::More;

use Harness;
use Test::Nginx::EPP::Process qw(write_file);

my $t = Harness->new(directives => 'epp_strict on;')->run;
my $examples = Harness->root . '/docs/examples';
my $registry = $t->registry;

sub send_as {
	my ($id, $file, @options) = @_;

	return $t->try_ctl(send => $file, '--as', $id, '--server', '127.0.0.1:' . $t->port,
		'--ca-file', $registry->path('ca.pem'), '--credentials', $registry->path(''), @options);
}

my @story = (
	[ ClientX => 'domain-check',    1000, qr/avail="1">first\.example/ ],
	[ ClientX => 'domain-create',   1000, qr/<domain:exDate>/ ],
	[ ClientX => 'contact-create',  1000, qr/first-owner/ ],
	[ ClientX => 'host-create',     1000, qr/ns1\.first\.example/ ],
	[ ClientX => 'domain-update',   1000, qr/domain-update/ ],
	[ ClientX => 'domain-info',     1000, qr/registrant>first-owner.*hostObj>ns1/s ],
	[ ClientY => 'domain-transfer', 1001, qr/pending/ ],
	[ ClientX => 'poll',            1301, qr/trnData/ ],
);

for (@story) {
	my ($id, $name, $code, $content) = @$_;
	my $done = send_as($id, "$examples/$name.xml");

	like("$done->{status} $done->{stdout}", qr/\A0 .*code="$code".*$content/s, $name);
}

my %told = map { ("$_->[1].xml" => 1) } @story;

# The frames of other features need settings of their own, but none may be malformed.
unlike(send_as(ClientX => $_)->{stdout}, qr/\A\z|code="200[0-5]"/, basename($_))
	for grep { !$told{ basename($_) } } glob "$examples/*.xml";

my $refused = send_as(ClientX => "$examples/domain-create.xml", '--json');

is($refused->{status} . ' ' . decode_json($refused->{stdout})->{code}, '1 2302', 'a refusal, with --json');

for (
	[ qr/none\.xml: No such file/, 'none.xml' ],
	[ qr/2200|Authentication/, "$examples/poll.xml", '--password-file', write_file($t->path('pw'), 'not-the-one') ],
	[ qr/2200|Authentication/, "$examples/poll.xml", '--cert', $registry->path('ClientY.pem') ],
) {
	my ($complaint, @words) = @$_;
	my $done = send_as(ClientX => @words);

	like("$done->{status} $done->{stderr}", qr/\A1 eppctl: .*$complaint/, 'a failure is explained');
}

my $untrusting = $t->try_ctl(send => "$examples/poll.xml", qw(--as ClientX --server), '127.0.0.1:' . $t->port,
	'--credentials', $registry->path(''));

like("$untrusting->{status} $untrusting->{stderr}", qr/\A1 .*certificate/, 'the server\'s certificate is verified');

$t->finish;
