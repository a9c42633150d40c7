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

# Start-up is fast only while nothing on its way needs RyuJIT. The framework's own thread class has one method that does.
precompiled_start() {
    cd "$scratch"
    DOTNET_JitStdOutFile=compiled.txt DOTNET_JitDisasmSummary=1 expect "$greeting" "$karma" run hello.krm
    if grep -v System.Threading.Thread: compiled.txt; then return 1; fi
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

# Only an image with machine code has the header that starts with these bytes.
is_precompiled() { LC_ALL=C grep -qaP 'RTR\x00' "$1"; }

ready_to_run() {
    cd "$scratch"
    echo "1071 462" >gcd.in
    "$karma" compile "$root/samples/embedding/gcd.krm" --train gcd.in -o gcd.dll
    "$karma" compile "$root/samples/embedding/gcd.krm" --train gcd.in --ready-to-run -o ready.dll
    expect 21 dotnet ready.dll <gcd.in
    is_precompiled ready.dll
    if is_precompiled gcd.dll; then return 1; fi
}

# Makes a console project that takes one of the packages, and goes there.
project_with() {
    cd "$scratch"
    dotnet new console --output "$1" --no-restore
    cd "$1"
    dotnet new nugetconfig
    dotnet nuget add source "$feed" --configfile nuget.config

    # A packages folder of its own, or an earlier build of the same version would stand in for this one.
    export NUGET_PACKAGES=$scratch/packages
    dotnet add package "$2" --version "$(dotnet msbuild "$root/src/KarmaJit" -getProperty:Version)"
}

library_package() {
    project_with host KarmaJit
    cp "$root/samples/embedding/maths.krm" .
    cat >Program.cs <<'END'
using KarmaJit;

using var guest = KarmaProgram.LoadFile("maths.krm").Instantiate();
Console.Write($"{guest.GetFunction<uint, uint, uint>("minus")(9, 2)} ");
var program = KarmaProgram.LoadFile(args[0]);
program.Compile(Stream.Null, "Hello");
return program.Run(Stream.Null, Console.OpenStandardOutput(), new() { Engine = Engine.Jit }).Status;
END
    expect "7 $greeting" dotnet run -- "$root/samples/hello.krm"
}

build_package() {
    project_with "built here" KarmaJit.Build
    mkdir lib
    echo $'answer:\n lc r0 41\n ret 0' >lib/answer.krm
    { echo "include lib/answer.krm"; cat "$root/samples/embedding/maths.krm"; } >maths.krm
    cat >Directory.Build.props <<'END'
<Project>
  <ItemGroup>
    <KarmaProgram Include="maths.krm" Exports="uint minus(uint, uint); uint answer(); double square(double)" />
    <KarmaProgram Include="maths.krm" Exports="int minus(int a, int b)" Namespace="Signed" Class="Minus" />
  </ItemGroup>
</Project>
END
    cat >Program.cs <<'END'
using var maths = new Maths();
using var signed = new Signed.Minus();
Console.Write($"{maths.Minus(9, 2)} {maths.Answer()} {maths.Square(3)} {signed.Minus(a: 2, b: 9)}");
END
    expect "7 41 9 -7" dotnet run

    touch before
    dotnet build --no-restore
    expect "" find obj bin -newer before -name '*.dll'

    echo $'answer:\n lc r0 42\n rett 0' >lib/answer.krm
    if dotnet build --no-restore >log; then return 1; fi
    grep -F "answer.krm(3,2): error KARMA001" log

    echo $'answer:\n lc r0 42\n ret 0' >lib/answer.krm
    dotnet publish -p:PublishAot=true --output native
    expect "7 42 9 -7" "native/built here"

    dotnet publish -p:PublishReadyToRun=true --use-current-runtime --no-self-contained --output ready
    expect "7 42 9 -7" dotnet "ready/built here.dll"
    is_precompiled ready/built_here.Karma.maths.dll
}

# A library with a project reference, whose packages lie in a folder that a shell would take for commands.
built_library() {
    project_with library KarmaJit.Build
    export NUGET_PACKAGES=$scratch/'$HOME `x`'
    dotnet new classlib --output ../part --no-restore
    dotnet add reference ../part
    cp "$root/samples/embedding/maths.krm" my-maths.krm
    cp my-maths.krm mymaths.krm
    echo '<Project><ItemGroup><KarmaProgram Include="*.krm" /></ItemGroup></Project>' >Directory.Build.props
    echo 'using MyMaths first = new(); using Mymaths second = new();' >Program.cs
    local output=bin/Release/net10.0 program=library.Karma.my-maths

    # A PDB holds the parts of a path apart.
    dotnet build -c Release -p:PathMap="$PWD=/mapped"
    grep -qa mapped $output/$program.pdb
    if grep -a "$(basename "$scratch")" $output/$program.*; then return 1; fi

    dotnet pack --no-build --output packed
    grep -qa lib/net10.0/$program.dll packed/library.1.0.0.nupkg

    dotnet build -c Release --no-restore -p:DebugType=embedded
    grep -qa MPDB $output/$program.dll
    dotnet $output/library.dll

    dotnet build -c Release --no-restore -p:DebugType=none
    if grep -a MPDB $output/$program.dll; then return 1; fi
    expect "" find $output -name "$program.pdb"

    cp my-maths.krm my_maths.krm
    if dotnet build -c Release --no-restore -p:DebugType=none >log; then return 1; fi
    grep -E "error KARMA003: my[-_]maths.krm and another item both make the class MyMaths" log
}

embedding_sample() {
    expect $'9 - 2 = 7\n12 squared = 144\ncount = 42\ngcd(1071, 462) = 21' \
        dotnet run --project samples/embedding -c Release --no-restore
}
