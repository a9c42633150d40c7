# Checks of what users install, each outside the checkout. .ci/run sources this and provides $root and $scratch.
feed=$scratch/feed
karma=$scratch/tool/karma
greeting="Hello from Karma!"

expect() {
    local expected=$1 actual
    shift
    actual=$("$@")
    [[ $actual == "$expected" ]] || { echo "'$*' printed '$actual', not '$expected'"; return 1; }
}

packed_tool() {
    dotnet pack --output "$feed"
    cd "$scratch"
    dotnet tool install KarmaJit.Tool --tool-path tool --source "$feed"
    cp "$root/samples/hello.krm" .
    expect "$greeting" "$karma" run hello.krm --engine jit
    "$karma" compile hello.krm -o hello.dll
    expect "$greeting" dotnet hello.dll
}

# What a platform other than the one that packed gets.
portable_tool() {
    cd "$scratch"
    dotnet tool install KarmaJit.Tool.any --tool-path portable --source "$feed"
    expect "$greeting" portable/karma run "$root/samples/hello.krm" --engine jit
}

native_executable() {
    cd "$scratch"
    "$karma" compile "$root/samples/embedding/gcd.krm" --native -o gcd
    expect 21 ./gcd <<<"1071 462"
}

library_package() {
    cd "$scratch"
    dotnet new console --output host --no-restore
    cd host
    dotnet new nugetconfig
    dotnet nuget add source "$feed" --configfile nuget.config

    # A packages folder of its own, or an earlier build of the same version would stand in for this one.
    export NUGET_PACKAGES=$scratch/packages
    dotnet add package KarmaJit --version "$(dotnet msbuild "$root/src/KarmaJit" -getProperty:Version)"
    cat >Program.cs <<'END'
var program = KarmaJit.KarmaProgram.LoadFile(args[0]);
program.Compile(Stream.Null, "Hello");
return program.Run(Stream.Null, Console.OpenStandardOutput(), new() { Engine = KarmaJit.Engine.Jit }).Status;
END
    expect "$greeting" dotnet run -- "$root/samples/hello.krm"
}

embedding_sample() { expect "gcd(1071, 462) = 21" dotnet run --project samples/embedding -c Release --no-restore; }
