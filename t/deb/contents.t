#!/usr/bin/perl

# The package that EPP_DEB names holds what the manual says, and lintian has nothing against it.

use strict;
use warnings;

use File::Temp;
use List::Util qw(uniq);
use Test::More;

use Harness;
use Test::Nginx::EPP::Process qw(capture read_file);

my ($root, $deb, $dir) = (Harness->root, $ENV{EPP_DEB}, File::Temp->newdir);
my @pages = map {s{^\Q$root\E/}{}r} glob "$root/README.md $root/docs/*.md $root/docs/*/*.md";

is(capture([ qw(dpkg-deb --raw-extract), $deb, "$dir/deb" ])->{status}, 0, 'it unpacks');

my $text = join "\n", map { read_file($_) } (map {"$root/$_"} @pages), glob "$root/conf/* $root/make/man/*";
my @named = uniq $text =~ m{(?<![\w/])(/(?:usr/share/ngx_stream_epp_module|usr/bin/epp|etc/eppctl|etc/nginx/\w+-available)[\w./-]*\w)}g;
my @units = uniq map {"/lib/systemd/system/$_"} $text =~ /\b(eppctl-\w+\.timer)/g,
	map { s/\@.*/@/r . '.service' } $text =~ /\b(eppctl-\w+(?:\@\w+)?)/g;

cmp_ok(scalar @named, '>', 5, 'the manual names files');
is(scalar @units, 3, 'and units');

ok(-e "$dir/deb$_", $_) for @named, @units, (map {"/usr/share/doc/libnginx-mod-stream-epp/$_"} @pages),
	(map { ("/usr/bin/$_", "/usr/share/man/man1/$_.1.gz", "/usr/share/bash-completion/completions/$_") } qw(eppctl eppbench)),
	qw(/usr/lib/nginx/modules/ngx_stream_epp_module.so /usr/share/perl5/Test/Nginx/EPP/Blocks.pm
		/usr/share/ngx_stream_epp_module/www/index.html);

like(read_file("$dir/deb/DEBIAN/postinst"), qr/70-mod-stream-epp\.conf/, 'it has the module loaded');
unlike(read_file("$dir/deb/DEBIAN/postinst"), qr/deb-systemd-invoke|was-enabled defaults to true/, 'and turns no unit on');

# The project has no address of its own.
my $lintian = capture([ qw(lintian --allow-root --fail-on), 'error,warning', '--suppress-tags',
	'bogus-mail-host,bogus-mail-host-in-debian-changelog,root-in-contact', $deb ]);

is("$lintian->{status}$lintian->{stdout}", '0', 'lintian');

done_testing();
