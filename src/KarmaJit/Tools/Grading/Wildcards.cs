using System.IO.Enumeration;
using System.Text;

namespace KarmaJit.Tools.Grading;

/// <summary>
/// Matches names against patterns with <c>*</c> and <c>?</c>. A keyboard types й as one character and macOS may store
/// it as и and a mark, so both are composed first.
/// </summary>
internal static class Wildcards
{
    public static bool AreIn(string text) => text.AsSpan().ContainsAny('*', '?');

    public static bool Match(string pattern, string name, bool ignoreCase = false) =>
        FileSystemName.MatchesSimpleExpression(Composed(pattern), Composed(name), ignoreCase);

    // string.Normalize does nothing without ICU, which karma does not load.
    private static string Composed(string text)
    {
        var composed = new StringBuilder(text.Length);
        foreach (char next in text)
        {
            string pairs = PairsFor(next);
            int at = composed.Length == 0 ? -1 : pairs.IndexOf(composed[^1], StringComparison.Ordinal);
            if (at % 2 == 0)
            {
                composed[^1] = pairs[at + 1];
            }
            else
            {
                composed.Append(next);
            }
        }

        return composed.ToString();
    }

    /// <summary>Each letter that takes a mark, and then the two as one, from U+00C0 to U+04FF.</summary>
    private static string PairsFor(char mark) => mark switch
    {
        '\u0300' => "AÀEÈIÌOÒUÙaàeèiìoòuùÜǛüǜNǸnǹЕЀИЍеѐиѝ",
        '\u0301' => "AÁEÉIÍOÓUÚYÝaáeéiíoóuúyýCĆcćLĹlĺNŃnńRŔrŕSŚsśZŹzźÜǗüǘGǴgǵÅǺåǻÆǼæǽØǾ"
            + "øǿΑΆΕΈΗΉΙΊΟΌΥΎΩΏϊΐαάεέηήιίϋΰοόυύωώϒϓГЃКЌгѓкќ",
        '\u0302' => "AÂEÊIÎOÔUÛaâeêiîoôuûCĈcĉGĜgĝHĤhĥJĴjĵSŜsŝWŴwŵYŶyŷ",
        '\u0303' => "AÃNÑOÕaãnñoõIĨiĩUŨuũ",
        '\u0304' => "AĀaāEĒeēIĪiīOŌoōUŪuūÜǕüǖÄǞäǟȦǠȧǡÆǢæǣǪǬǫǭÖȪöȫÕȬõȭȮȰȯȱYȲyȳИӢиӣУӮуӯ",
        '\u0306' => "AĂaăEĔeĕGĞgğIĬiĭOŎoŏUŬuŭУЎИЙийуўЖӁжӂАӐаӑЕӖеӗ",
        '\u0307' => "CĊcċEĖeėGĠgġIİZŻzżAȦaȧOȮoȯ",
        '\u0308' => "AÄEËIÏOÖUÜaäeëiïoöuüyÿYŸΙΪΥΫιϊυϋϒϔЕЁІЇеёіїАӒаӓӘӚәӛЖӜжӝЗӞзӟИӤиӥОӦоӧӨӪөӫЭӬэӭУӰуӱЧӴчӵЫӸыӹ",
        '\u030a' => "AÅaåUŮuů",
        '\u030b' => "OŐoőUŰuűУӲуӳ",
        '\u030c' => "CČcčDĎdďEĚeěLĽlľNŇnňRŘrřSŠsšTŤtťZŽzžAǍaǎIǏiǐOǑoǒUǓuǔÜǙüǚGǦgǧKǨkǩƷǮʒǯjǰHȞhȟ",
        '\u030f' => "AȀaȁEȄeȅIȈiȉOȌoȍRȐrȑUȔuȕѴѶѵѷ",
        '\u0311' => "AȂaȃEȆeȇIȊiȋOȎoȏRȒrȓUȖuȗ",
        '\u031b' => "OƠoơUƯuư",
        '\u0326' => "SȘsșTȚtț",
        '\u0327' => "CÇcçGĢgģKĶkķLĻlļNŅnņRŖrŗSŞsşTŢtţEȨeȩ",
        '\u0328' => "AĄaąEĘeęIĮiįUŲuųOǪoǫ",
        _ => "",
    };
}
