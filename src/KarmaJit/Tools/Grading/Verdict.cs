namespace KarmaJit.Tools.Grading;

internal enum Verdict
{
    Passed,
    WrongOutput,
    Fault,
    Limit,
    DoesNotAssemble,

    /// <summary>KarmaJit itself failed, or the checker, which says nothing about the program.</summary>
    InternalError,

    NoProgram,
    SeveralPrograms,

    /// <summary>The grading was stopped first. No report holds this, since none is written then.</summary>
    NotGraded,
}
