#!/usr/bin/perl

# Deposits that are encrypted and signed, against gpg and tar.

use strict;
use warnings;

use Test::More;

use Backup qw(vacant_twin);
use Escrow qw(:all);
use Harness;
use Lifecycle qw(create);
use Test::Nginx::EPP::Process qw(capture read_file wait_until write_file);

my $t = Harness->new->run;
my $twin = vacant_twin($t);
my ($agent, $registry) = map { key_pair($_) } qw(agent registry);
my @sealing = ('--encrypt-to' => $agent->{public}, '--sign-with' => $registry->{private});
my @opening = ('--decrypt-with' => $agent->{private}, '--verify-with' => $registry->{public});
my ($scratch, $own_home) = (new_folder(), new_folder());

# Enough for the message to come in many reads.
$t->ctl(qw(reserved load example), write_file($t->path('list'), join "\n", map {"name$_"} 1 .. 3000));
create($t->session('ClientX'), 'a.example')->expect(1000);

sub privately {
	my ($words, @arguments) = @_;

	return capture([ Harness->build . '/eppctl', escrow => @$words, @arguments ],
		env => { %{ $twin->registry->environment }, TMPDIR => $scratch, GNUPGHOME => $own_home });
}

sub checked { my ($path, @arguments) = @_; return privately([ qw(import --check), $path ], @arguments) }

my $deposit = deposit($t, 'example', @sealing);
my ($base) = $deposit->{ryde} =~ m{([^/]+)\.ryde$};
my $inside = unsealed($deposit);

is_deeply(files_in($deposit->{folder}), [ map {"$base.$_"} qw(rep ryde sig) ], 'no plain text is left');
is_deeply(files_in($inside), ["$base.xml"], 'gpg and tar open it');
is_deeply(objects_of("$inside/$base.xml"), objects_of(deposit($t, 'example')->{xml}), 'it has the deposit');
like(gpg('--list-packets', $deposit->{ryde}), qr/compressed packet: algo=1.*mode b.*name="\Q$base\E\.tar"/s, 'as a binary ZIP');
unlike(read_file($deposit->{sig}), qr/BEGIN PGP/, 'the signature is binary');

subtest 'import' => sub {
	my $bytes = read_file($deposit->{ryde});
	my $damaged = write_file($t->path('damaged.ryde'), substr $bytes, 0, -9);

	like(checked($deposit->{ryde})->{stderr}, qr/needs --verify-with and --decrypt-with/, 'without keys');
	like(checked($damaged, @opening)->{stderr}, qr/damaged\.sig/, 'without a signature');
	like(checked($damaged, @opening, '--signature' => $deposit->{sig})->{stderr}, qr/Bad signature/, 'a changed file');

	gpg(qw(-u agent -o), $t->path('own.sig'), '--detach-sign', $deposit->{ryde});
	like(checked($deposit->{ryde}, @opening, '--signature' => $t->path('own.sig'))->{stderr}, qr/by another key/,
		'signed with the key that decrypts');

	gpg(qw(-u registry -o), $t->path('damaged.sig'), '--detach-sign', $damaged);
	like(checked($damaged, @opening)->{stderr}, qr/nothing was imported/, 'cut short before it was signed');
	like(checked($deposit->{ryde}, '--decrypt-with' => $registry->{private}, '--verify-with' => $registry->{public})->{stderr},
		qr/cannot decrypt it: No secret key/, 'for another agent');

	is(privately([ import => $deposit->{ryde} ], @opening)->{stderr}, '', 'the real one');
	is_deeply(objects_of(deposit($twin, 'example')->{xml}), objects_of("$inside/$base.xml"), 'comes out again');
};

subtest 'as others write it' => sub {
	my $seal = sub {
		my ($name, $files, @options) = @_;

		capture([ qw(tar -cf), $t->path('tar'), -C => $inside, @$files ]);
		gpg(@options, qw(-r agent -o), $t->path("$name.ryde"), '--encrypt', $t->path('tar'));
		gpg(qw(--armor -u registry -o), $t->path("$name.sig"), '--detach-sign', $t->path("$name.ryde"));

		return checked($t->path("$name.ryde"), @opening);
	};

	write_file("$inside/$_", 'other') for qw(notes.txt second.xml);
	is($seal->(old => [ 'notes.txt', "$base.xml" ], '--rfc2440')->{stderr}, '', 'armoured, and without an integrity packet');
	like($seal->(two => [ "$base.xml", 'second.xml' ])->{stderr}, qr/a second \.xml file/, 'two deposits');
	like($seal->(none => ['notes.txt'])->{stderr}, qr/no \.xml file/, 'none');
};

subtest 'keys' => sub {
	my $locked = key_pair('locked', passphrase => 'open sesame');
	my @keys = ('--encrypt-to' => $agent->{public}, '--sign-with' => $locked->{private});
	my $refused = deposit($t, 'example', @keys);

	like($refused->{stderr}, qr/cannot sign/, 'without its passphrase');
	is_deeply(files_in($refused->{folder}), [], 'nothing is left');
	like(read_file(deposit($t, 'example', @keys, '--armor',
		'--passphrase-file' => write_file($t->path('passphrase'), "open sesame\n"))->{sig}), qr/BEGIN PGP SIGNATURE/, 'with it');
	like(deposit($t, 'example', '--encrypt-to' => $agent->{public}, '--sign-with' => $agent->{public})->{stderr},
		qr/the file of the private key has none/, 'a public key cannot sign');
	is(deposit($t, 'example', '--encrypt-to' => $agent->{public})->{status}, 2, 'one key alone');
};

subtest 'the home of GnuPG' => sub {
	is_deeply([ map { @{ files_in($_) } } $scratch, $own_home ], [], q(is gone, and the user's is untouched));

	$twin->redis->command(qw(CLIENT PAUSE 20000 WRITE));

	my $stuck = Test::Nginx::EPP::Process->start([ Harness->build . '/eppctl', qw(escrow deposit example -o), $own_home, @sealing ],
		env => { %{ $twin->registry->environment }, TMPDIR => $scratch });

	wait_until('the private key', sub { my @keys = glob "$scratch/*/private-keys*/*"; return scalar @keys });
	$stuck->stop('KILL');
	$twin->redis->command(qw(CLIENT UNPAUSE));
	wait_until('the end of the home', sub { !@{ files_in($scratch) } });
	is_deeply(files_in($own_home), [], 'also after a kill, which leaves no file');
};

$t->finish;
