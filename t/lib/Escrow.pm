package Escrow;

# Deposits, and the agent's side of them: xmllint, gpg and tar.

use strict;
use warnings;

use Carp qw(croak);
use Exporter qw(import);
use File::Temp qw(tempdir);
use XML::LibXML;

use Harness;
use Test::Nginx::EPP::Process qw(capture read_file write_file);

our @EXPORT_OK = qw(deposit files_in gpg key_pair new_folder objects_of parsed schema_errors texts unsealed);
our %EXPORT_TAGS = (all => \@EXPORT_OK);

sub new_folder { return tempdir('epp-escrow-XXXXXX', TMPDIR => 1, CLEANUP => 1) }

sub files_in {
	my ($folder) = @_;

	opendir my $dir, $folder or croak "cannot read $folder: $!";

	return [ sort grep { !/^\.\.?$/ } readdir $dir ];
}

# The result of eppctl, with the "folder" and the path of each file under its suffix.
sub deposit {
	my ($t, $zone, @options) = @_;
	my $folder = new_folder();
	my $done = $t->try_ctl(qw(escrow deposit), $zone, -o => $folder, @options);

	return { %$done, folder => $folder, map { /(\w+)$/ ? ($1 => "$folder/$_") : () } @{ files_in($folder) } };
}

sub schema_errors {
	my ($path) = @_;
	my $done = capture([ qw(xmllint --nonet --noout --schema), Harness->root . '/schemas/escrow/rde-1.0.xsd', $path ]);

	return $done->{status} ? $done->{stderr} : '';
}

# An XPath context in which "Domain:" is the namespace rdeDomain-1.0, and so on.
sub parsed {
	my ($path) = @_;
	my $xpath = XML::LibXML::XPathContext->new(XML::LibXML->load_xml(location => $path, no_network => 1));

	$xpath->registerNs($_, "urn:ietf:params:xml:ns:rde$_-1.0")
		for qw(Domain Host Contact Registrar IDN NNDN EppParams Policy Header Report);
	$xpath->registerNs($_, "urn:ietf:params:xml:ns:$_-1.0") for qw(rde domain contact epp);

	return $xpath;
}

sub texts { my ($xpath, $path) = @_; return [ map { $_->textContent } $xpath->findnodes($path) ] }

# Its lines, but for those that say when it was made.
sub objects_of {
	my ($path) = @_;

	return [ grep { !/^<rde:(?:deposit|watermark)/ } split /\n/, read_file($path) ];
}

# Its agent ends when its home is removed.
sub gpg {
	my (@arguments) = @_;

	CORE::state $home = do {
		my $folder = new_folder();

		write_file("$folder/gpg-agent.conf", "s2k-count 65536\n");
		$folder;
	};

	my $done = capture([ qw(gpg --batch --disable-dirmngr --pinentry-mode loopback --homedir), $home, @arguments ]);

	croak "gpg @arguments: $done->{stderr}" if $done->{status};

	return $done->{stdout} . $done->{stderr};
}

# The files of a new key, "public" and "private". Takes a "passphrase" and an "algorithm".
sub key_pair {
	my ($name, %options) = @_;
	my %files = map { $_ => new_folder() . "/$name.$_" } qw(public private);
	my @passphrase = ('--passphrase' => $options{passphrase} // '');

	gpg(@passphrase, '--quick-generate-key', $name, $options{algorithm} ? ($options{algorithm}, 'sign,encr') : 'future-default');
	gpg(qw(--armor -o), $files{public}, '--export', $name);
	gpg(@passphrase, -o => $files{private}, '--export-secret-keys', $name);

	return \%files;
}

# Verifies, decrypts and unpacks a deposit. Returns the folder of what was in it.
sub unsealed {
	my ($deposit) = @_;
	my ($tar, $folder) = (new_folder() . '/deposit.tar', new_folder());

	gpg('--verify', @$deposit{qw(sig ryde)});
	gpg(-o => $tar, '--decrypt', $deposit->{ryde});

	my $done = capture([ qw(tar -xf), $tar, -C => $folder ]);

	croak "tar: $done->{stderr}" if $done->{status} || $done->{stderr};

	return $folder;
}

1;
