#!/usr/bin/perl

# What a zone with IDN tables takes, what blocks what, and the extension idn-1.0.

use strict;
use warnings;
use utf8;

use IO::Socket::UNIX;
use Test::More;

use Harness;
use IDN qw(:all);
use Test::Nginx::EPP::Frame qw(:all);

my $URI = 'urn:ietf:params:xml:ns:idn-1.0';
my $VARIANT = 'Variant of a registered name';
my $t = Harness->new(zones => [ 'example', 'plain', [qw(held review=create)] ], workers => 1)->run_public;

sub offered { return scalar grep { $_ eq $URI } $t->client('ClientX')->greeting->texts('epp:extURI') }

ok(!offered(), 'without tables, the extension is not offered');
add_table($t, $_, de => german()) for qw(example held);
add_table($t, example => 'und-Grek', greek());
add_table($t, example => 'ru', "U+0430..U+044F\n");
ok(offered(), 'with one, it is');

my ($x, $y) = map { $t->session($_) } qw(ClientX ClientY);

sub table_of { my ($label) = @_; return $x->domain(info => a_name($label))->text('idn:table') }

subtest 'fit' => sub {
	is(create($x, $_->[0])->code . ' ' . table_of($_->[0]), "1000 $_->[1]", "any table that fits: $_->[1]")
		for [qw(bücher de)], [qw(λόγος und-Grek)], [qw(мир ru)];
	is(reason($x, 'bаnk'), 'U+0430 is not in the IDN table', 'a Cyrillic letter among Latin ones');
	like(create($x, 'bаnk')->expect(2306)->reason, qr/U\+0430 .*table de; no other fits/, 'the closest table');
	is(reason($x, 'café'), 'U+00E9 is not allowed there', 'listed, but switched off');
	is(reason($x, 'λςα'), 'U+03C2 is not allowed there', 'a context');
	is(reason($x, 'λoγ'), 'Breaks a rule of the IDN table', 'an action');
	is(create($x, 'Ü')->code, 2005, 'IDNA2008 comes first');
	is(create($x, 'bаnk', zone => 'plain')->code, 1000, 'a zone without tables is as before');
};

subtest 'the extension' => sub {
	is(create($x, 'grün', table => 'DE', uname => 'grün.example')->code, 1000, 'table and uname');

	my $info = $x->domain(info => a_name('grün'));

	is($info->text('idn:table') . ' ' . $info->text('idn:uname'), 'de grün.example', 'come back in an info');
	is($t->rdap('domain/' . a_name('grün'))->{json}{unicodeName}, 'grün.example', 'RDAP has the name too');
	is($t->session('ClientX', extensions => [])->domain(info => a_name('grün'))->count('idn:data'), 0,
		'if the login asked');
	is(create($x, 'öl', table => 'ru')->code, 2306, 'only the named table counts');
	like(create($x, 'öl', table => 'fr')->expect(2306)->reason, qr/no such IDN table: fr/, 'an unknown table');
	is(create($x, 'öl', table => 'de', zone => 'plain')->code, 2306, 'that of another zone');
	is(create($x, 'öl', table => 'de', uname => $_)->code, 2005, 'a wrong uname')
		for 'öl', 'ol.example', "o\x{308}l.example";
	is(create($x, 'ascii', table => 'ru')->code, 2306, 'a name in ASCII must fit a table that it names');
	is(create($x, 'ascii', table => 'de')->code, 1000, 'and if it does');
	is(table_of('ascii'), undef, 'it is still no IDN');
	is($x->domain(info => 'ascii.example', { extension => idn_data('de') })->code, 2103, 'only a create takes it');

	add_table($t, example => 'de-CH', german());
	create($x, 'öl', table => 'de-ch')->expect(1000);
	is(table_of('öl'), 'de-CH', 'the named one of two that fit');
};

subtest 'variants' => sub {
	create($x, $_)->expect(1000) for qw(straße masse sßa πο oo);
	is(reason($y, $_), $VARIANT, 'blocked') for qw(strasse maße ßsa sssa λογοσ πό οο);
	is(reason($y, 'straße'), 'In use', 'the name itself');
	like(create($x, 'strasse')->expect(2306)->reason, qr/variant of xn--strae-oqa.example/, 'for its sponsor too');
	is(reason($y, $_), '', 'not blocked') for qw(strase ssa);
	is(reason($y, 'strasse', 'held'), '', 'nor in another zone');

	create($x, 'п')->expect(1000);
	is(reason($y, 'π'), $VARIANT, 'across tables, though only one of them says so');

	create($x, 'ß' x 31)->expect(1000);
	is(reason($y, 'ßss' x 10 . 'ß' x 11), $VARIANT, 'one of millions');
};

subtest 'as long as the domain exists' => sub {
	$x->domain(delete => a_name('straße'))->expect(1000);
	is(reason($y, 'strasse'), '', 'a delete in the grace period frees them');

	create($x, 'fuß')->expect(1000);
	$t->ctl(qw(clock advance 6d));
	$y->domain(transfer => a_name('fuß'), auth_info('domain'), { op => 'request' })->expect(1001);
	$x->domain(transfer => a_name('fuß'), { op => 'approve' })->expect(1000);
	$y->domain(delete => a_name('fuß'))->expect(1001);
	is(reason($x, 'fuss'), $VARIANT, 'after a transfer, and in redemption');
	$t->ctl(qw(clock advance 36d));
	is(create($x, 'fuss')->code, 1000, 'until the purge');

	create($x, $_, zone => 'held')->expect(1001) for qw(groß süß);
	is(create($y, 'gross', zone => 'held')->code, 2306, 'a held create blocks');
	$t->ctl(qw(review reject domain), a_name('groß', 'held'));
	$t->ctl(qw(review approve domain), a_name('süß', 'held'));
	is(reason($y, 'gross', 'held') . '|' . reason($y, 'süss', 'held'), "|$VARIANT", 'unless it is rejected');
};

subtest 'only IDNs' => sub {
	$t->ctl(qw(zone set), $_, 'idn-only=on') for qw(held plain);
	is(reason($x, 'abc', 'held'), 'This zone takes only IDNs', 'check');
	is(create($x, $_->[0], zone => 'held')->code, $_->[1], 'create') for [ abc => 2306 ], [ 'äbc', 1001 ];
	is(reason($x, 'abc', 'plain'), '', 'not before there is a table');
};

# The keys that each MGET of an action asks for, beside the version.
sub fetches {
	my ($action) = @_;
	my $monitor = IO::Socket::UNIX->new(Peer => $t->redis->path);
	my @fetches;

	print {$monitor} "MONITOR\r\n";
	readline $monitor;
	$action->();
	$t->redis->command(ECHO => 'the end');

	while ((my $line = readline $monitor) !~ /the end/) {
		push @fetches, join ' ', sort grep { $_ ne 'version' } $line =~ /\}([\w-]+)/g if $line =~ /\[0 unix.*\] "MGET"/;
	}

	return join ', ', grep {length} @fetches;
}

subtest 'trips' => sub {
	reason($x, 'a');
	is(fetches(sub { reason($x, 'a', 'plain') }), 'domain', 'a zone without tables reads nothing more');
	is(fetches(sub { reason($x, 'tasse') }), 'domain variants', 'a check is one trip');
	is(fetches(sub { reason($x, 'maße') }), 'domain domain variants', 'also of an IDN');
	is(fetches(sub { create($x, 'gruß')->expect(1000) }), 'domain domain variants', 'a create fetches once');

	$t->ctl(qw(zone set example ttl=2h));
	unlike(fetches(sub { reason($x, 'maße') }), qr/idn-rules/, 'tables outlast a change of the configuration');

	my @sessions = map { $t->session('ClientX') } 1 .. 8;

	add_table($t, example => 'sv', "U+00E5\n");

	my $fetches = fetches(sub {
		$_->send_frame(command(element(check => element('domain:check', name_of(domain => a_name('å'))))))
			for @sessions;
		$_->receive->expect(1000) for @sessions;
	});

	is(scalar(() = $fetches =~ /idn-rules/g), 1, 'and one session fetches a new one for all');
};

$t->finish;
