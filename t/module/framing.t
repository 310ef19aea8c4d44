#!/usr/bin/perl

# RFC 5734: frames in pieces, in bulk and with bad lengths, and a client that does not read.

use strict;
use warnings;

use IO::Select;
use Net::SSLeay;
use Socket qw(IPPROTO_TCP TCP_CORK);
use Test::More;

use Harness;
use Test::Nginx::EPP::Frame qw(:all);

my $t = Harness->new->run;
my $x = $t->session('ClientX');

sub check {
	my ($cltrid, @names) = @_;

	return command(element(check => element('domain:check', map { name_of(domain => $_) } @names)),
		cltrid => $cltrid);
}

sub padded {
	my ($xml, $length) = @_;

	return $xml . ' ' x ($length - 4 - length $xml);
}

my $frame = $x->framed(check('SPLIT', 'a.example'));
my @places = 1 .. length($frame) - 1;

is_deeply([ grep {
	$x->send_bytes($_) for substr($frame, 0, $_), substr $frame, $_;
	$x->receive->code == 1000;
} @places ], \@places, 'split anywhere');

$x->send_bytes($_) for split //, $frame;
is($x->receive->code, 1000, 'byte by byte');

my @ids = map {"PIPE-$_"} 1 .. 100;

$x->send_bytes(join '', map { $x->framed(check($_, 'a.example')) } @ids);
is_deeply([ map { $x->receive->text('epp:clTRID') } @ids ], \@ids, 'a pipeline is answered in order');

# Records that arrive together raise one event, and none may be left unread. OpenSSL reads 16,709 bytes at once.
srand 1;

for my $sizes ([ 400, 400 ], (map { [ $_, 400 ] } 4070 .. 4076), (map { [ 8000, $_, 400 ] } 8660 .. 8670),
	map { [ map { 400 + int rand 16_000 } 1 .. 4 ] } 1 .. 20)
{
	setsockopt $x->handle, IPPROTO_TCP, TCP_CORK, 1;
	$x->send_frame(padded(check('CORKED', 'a.example'), $_)) for @$sizes;
	setsockopt $x->handle, IPPROTO_TCP, TCP_CORK, 0;
	is(scalar(grep { $x->receive->code == 1000 } @$sizes), scalar @$sizes, "records of @$sizes bytes in one packet");
}

my $name = name_of(domain => 'b.example');

$x->send_bytes(join '', map { $x->framed($_) }
	command(element(create => element('domain:create', $name, auth_info('domain')))), '<epp', '',
	command(element(info => element('domain:info', $name))));
is(join(' ', map { $x->receive->code } 1 .. 4), '1000 2001 2001 1000',
	'a command sees the one before it, and bad XML disturbs neither');

# One read gives at most one TLS record.
$x->send_frame(check('WHOLE', map {"name-$_.example"} 1 .. 50));
$x->handle->sysread(my $record, 65_536);
is(unpack('N', $record), length $record, 'header and body come in one write');
like($record, qr{\A.{4}<\?xml .*</epp>\z}s, 'with no byte order mark, and nothing after the root');

is($x->request(padded(check('BIG', 'a.example'), 256 * 1024))->code, 1000, 'a frame of 256 KiB');
is($t->client('ClientX')->request(padded(check('BIG', 'a.example'), 16 * 1024))->code, 2002,
	'and of 16 KiB before login');

for ([ session => 0 ], [ session => 3 ], [ session => 256 * 1024 + 1 ], [ session => 2**32 - 1 ],
	[ client => 16 * 1024 + 1 ])
{
	my ($connect, $length) = @$_;
	my $c = $t->$connect('ClientX');

	$c->send_bytes(pack 'N', $length);
	like($c->receive->expect(2500)->reason, qr/at most \d+/, "a $connect that announces $length bytes");
	ok($c->is_closed, 'is closed');
}

my $leaver = $t->session('ClientX');

$leaver->send_bytes(join '', map { $x->framed($_) } command('<logout/>'), check('LATE', 'a.example'));
is($leaver->receive->code, 1500, 'logout in a pipeline');
ok($leaver->is_closed, 'nothing after it is answered');

$leaver = $t->session('ClientX');
$leaver->logout;
$leaver->is_closed;
ok(Net::SSLeay::get_shutdown($leaver->handle->_get_ssl_object) & Net::SSLeay::RECEIVED_SHUTDOWN(),
	'the server sends close_notify');

for my $sent (substr($frame, 0, 2), substr($frame, 0, 40), $frame x 20) {
	my $c = $t->session('ClientX');

	$c->send_bytes($sent);
	$c->disconnect;
}

is($x->domain(check => 'a.example')->code, 1000, 'clients may vanish at any point');

# Frames of one TLS record each, until the socket has taken none for a while.
my $deaf = $t->session('ClientY', schema => undef);
my $large = $deaf->framed(check('DEAF', map { 'x' x 240 . ".$_" } 1 .. 50));
my ($sent, $enough) = (0, 20_000);

$sent++ while $sent < $enough && IO::Select->new($deaf->handle)->can_write(0.5) && $deaf->send_bytes($large);

cmp_ok($sent, '<', $enough, 'the server stops reading from a client that does not read');
is($x->domain(check => 'a.example')->code, 1000, 'and serves others meanwhile');
is(scalar(grep { $deaf->receive->code == 1000 } 1 .. $sent), $sent, 'no answer is lost');

$t->finish;
