#!/usr/bin/perl

# Reserved and premium lists: the files that they come from, and replacing them under a live server.

use strict;
use warnings;

use Encode qw(encode);
use IO::Socket::UNIX;
use Test::More;

use Harness;
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Process qw(write_file);

my $t = Harness->new(zones => [qw(example test)])->run;
my $x = $t->session('ClientX');

sub load { my ($list, $bytes) = @_; return $t->try_ctl($list, load => 'example', write_file($t->path('list'), $bytes)) }

sub listed {
	my ($list) = @_;

	return join '|', sort map { join ' ', grep {defined} @$_{qw(name create renew transfer)} }
		@{ $t->ctl_json($list, list => 'example') };
}

sub available { my (@names) = @_; return join '', $x->domain(check => \@names)->texts('domain:name/@avail') }
sub buckets   { return scalar @{ $t->redis->command(KEYS => '*bucket:*') } }

my $clean = "gold.example,1250.50\nb\x{fc}cher.example,99\n";
my @same = (
	[ 'UTF-8'          => encode('UTF-8', $clean) ],
	[ 'a mark, CRLF'   => encode('UTF-8', "\x{feff}$clean" =~ s/\n/\r\n/gr) ],
	[ 'CR'             => encode('UTF-8', $clean =~ s/\n/\r/gr) ],
	[ 'UTF-16LE, tabs' => encode('UTF-16LE', "\x{feff}$clean" =~ s/,/\t/gr) ],
	[ 'UTF-16BE'       => encode('UTF-16BE', "\x{feff}$clean") ],
	[ 'capitals'       => encode('UTF-8', "GOLD.Example.,1250.5\nBU\x{308}CHER,99.00") ],
	[ 'semicolons'     => "gold;1250,50;;\n;;;\n\n xn--bcher-kva ; 99\n" ],
	[ 'thousands'      => "gold;1.250,50\nxn--bcher-kva;99\ngold;1 250,50\ngold;\"1,250.50\"\n" ],
	[ 'title, header'  => "Premium names, 2026\n\nPrice;Note;Domain name\n1250,5;\"a;\nb\";gold\n99;;xn--bcher-kva\n" ],
	[ 'comments'       => "sep=,\n# it's \"ours\ngold,\"1250,50\"\nxn--bcher-kva,99\n# the; end\n" ],
	[ 'after prices'   => "gold;1250,50 # a, b\nxn--bcher-kva;99;#c\t# d\n" ],
	[ 'a # in a note'  => "name,note,create # ours\ngold,lot #5,1250.50 # dear\nxn--bcher-kva,#6,99\n" ],
);
my $expected = 'gold.example 1250.50 1250.50 1250.50|xn--bcher-kva.example 99.00 99.00 99.00';

for my $case (@same) {
	my $done = load(premium => $case->[1]);

	is($done->{status} ? $done->{stderr} : listed('premium'), $expected, $case->[0]);
}

my @bad = (
	[ premium  => "a,1\nb;1.250\n",          'line 1: "a,1" is not a name' ],
	[ premium  => "a,1\nb,1.000\n",          'line 2: "1.000" may have decimals or thousands' ],
	[ premium  => "a,12,50\n",               'line 1: "50" is in a column that no header row names' ],
	[ premium  => "a,1\n\nb\n",              'line 3: "b" has no price' ],
	[ premium  => "a,-1\nb,\$5\n",           'line 2: "$5" is not an amount' ],
	[ premium  => "a,0.0001\n",              'more decimals than the currency' ],
	[ premium  => "a,1\nA.example,2\n",      'line 2: "A.example" has other prices in line 1' ],
	[ premium  => "a,1\nb,2\nTotal,3\n",     'line 3: "Total" may be a sum of the rows' ],
	[ premium  => "name,cost\na,1\n",        'line 1: "cost" is no heading' ],
	[ premium  => "a,1\n\"b,2\n",            'line 2: a quotation mark is not closed' ],
	[ reserved => "a\nb\xfccher\n",          'line 2: this is not text in UTF-8' ],
	[ reserved => encode('UTF-16LE', "a\n"), 'line 1: this is not text in UTF-8' ],
	[ reserved => "a\nb.test\n",             'line 2: "b.test" is not directly under example' ],
	[ reserved => "a\n\xe2\x98\x83\n",       'is not valid by IDNA2008' ],
	[ reserved => "domain\nwww\n",           'line 1: "domain" may be a heading or a name' ],
	[ reserved => "Blocked\nwww.example\n",  'line 1: "blocked" may be a heading or a name' ],
	[ premium  => "name,price,renew\na,1,#N/A\n", 'line 2: "#N/A" is not an amount' ],
	[ premium  => "note,name,price\n#5,a,1\n", 'line 2: the row may be a comment' ],
	[ premium  => "a 5\nb,6\n",              'line 1: it may be a name with other words' ],
	[ reserved => "www (ours)\nftp\n",       'line 1: it may be a name with other words' ],
	[ reserved => "\xc3\xbcber ours\nftp\n", 'line 1: it may be a name with other words' ],
	[ reserved => "Www ours\nMail too\nftp\n", 'line 2: it may be a name with other words' ],
	[ reserved => "# nothing\n",             'has no names' ],
);

for my $case (@bad) {
	my $done = load(@$case[ 0, 1 ]);

	like("$done->{status} $done->{stderr}", qr/^1 .*\Q$case->[2]\E/s, $case->[2]);
}

is(listed('premium') . listed('reserved'), $expected, 'bad files changed nothing');
like($t->try_ctl(qw(set currency=JPY))->{stderr}, qr/premium prices/, 'prices keep their currency');
$t->ctl(qw(premium clear example));

for my $text ("www # ours\nmail # a, b; c\nftp\n", "www\t# ours\n\"mail\" #too\nftp\xc2\xa0#\n",
	"Reserved names\nwww #1\nmail\nftp", "Our list\nOf May\n\nwww\nmail\nftp", "our list\nname,note\nwww\nmail,#2\nftp")
{
	$t->ctl(qw(reserved clear example));
	load(reserved => $text);
	is(listed('reserved'), 'ftp.example|mail.example|www.example', $text =~ s/[^ -"\$-~]+/ /gr);
}

$x->domain(create => 'old.example', auth_info('domain'))->expect(1000);
load(reserved => "Domain\nwww.example\nold.example\n");
is(available(qw(WWW.example www.test domain.example)), '011', 'a list is for one zone');
is($x->domain(create => 'www.example', auth_info('domain'))->reason, 'www.example is reserved', 'create');
is($x->domain(update => 'old.example', element('domain:add', statuses(domain => 'clientHold')))->code, 1000,
	'a registered name stays');

for my $letter (qw(a b)) {
	write_file($t->path($letter), join '', map {"$letter$_\n"} 1 .. 120_000);
}

sub start_load {
	my ($name) = @_;

	return Test::Nginx::EPP::Process->start([ Harness->build . '/eppctl', qw(reserved load example), $t->path($name) ],
		env => $t->registry->environment);
}

# Stopped after its first slice, and long before its last.
sub half_load {
	my ($name) = @_;
	my $before = $t->redis->command('DBSIZE');

	my $load = start_load($name);

	1 while $t->redis->command('DBSIZE') < $before + 100 && $load->is_running;
	$load->signal('STOP');

	return $load;
}

half_load('a')->stop('KILL');
is(available(qw(www.example a1.example a120000.example)), '011', 'a killed load changes nothing');
load(reserved => "www\n");
is(buckets(), 1, 'and the next removes what it left');

my ($used) = $t->redis->command(INFO => 'memory') =~ /used_memory:(\d+)/;

$t->redis->command(qw(CONFIG SET maxmemory), $used + 700_000);
like($t->try_ctl(qw(reserved load example), $t->path('a'))->{stderr}, qr/OOM/, 'a list that does not fit');
is(buckets(), 1, 'gives its room back');
$t->redis->command(qw(CONFIG SET maxmemory 0));

my $slow = half_load('a');

is(start_load('b')->finish, 0, 'a load overtakes another');
$slow->signal('CONT');
is($slow->finish, 1, 'which gives up');
is(available(qw(www.example a1.example b1.example b120000.example b120001.example)), '11001', 'one list is in force');
is(buckets(), 10_001, 'and only it is stored');

$t->ctl(qw(premium load example), write_file($t->path('premium'), "gold,0\n"));

# The requests about domains, each with the number of buckets that it names.
sub trips {
	my ($action) = @_;
	my $monitor = IO::Socket::UNIX->new(Peer => $t->redis->path);
	my @requests;

	$x->domain(check => 'warm.example');
	print {$monitor} "MONITOR\r\n";
	readline $monitor;
	$action->();
	$t->redis->command(ECHO => 'the end');

	while ((my $line = readline $monitor) !~ /the end/) {
		next if $line =~ /\[0 lua\]|"EXISTS"/ || $line !~ /\}(?:domain|bucket):/;
		push @requests, ($line =~ /\] "(\w+)"/)[0] . '+' . (() = $line =~ /\}bucket:/g);
	}

	return "@requests";
}

is(trips(sub { $x->domain(check => 'new.example') }), 'MGET+2', 'a check is one trip');
is(trips(sub { $x->domain(create => 'new.example', auth_info('domain'))->expect(1000) }), 'MGET+2 EVALSHA+2',
	'a create is two');
is(trips(sub { $x->domain(check => 'new.test') }), 'MGET+0', 'a zone without lists reads nothing more');

$t->ctl($_, clear => 'example') for qw(reserved premium);
is(available('b1.example') . buckets(), '10', 'clear');

$t->finish;
