using System.Buffers.Binary;
using LapsePipeline.Intake;
using LapsePipeline.Intake.Columns;
using LapsePipeline.Intake.Staging;
using LapsePipeline.Settings;
using LapsePipeline.Store;
using LapsePipeline.Store.Sorting;

namespace LapsePipeline.Predicting;

/// <param name="Unscored">The rows that got only a note.</param>
internal readonly record struct ScoreCounts(long Scored, long Unscored);

/// <summary>
/// Reads an extract as a load does, and scores each policy in force once. The score goes on the row
/// that a load would take the policy's status from, and every other row gets a note.
/// </summary>
internal sealed class ExtractScorer(
    Predictor predictor,
    DataDirectory data,
    string path,
    LapseSettings settings,
    DateOnly today,
    CancellationToken cancellation
)
{
    private static readonly Score OtherRowStands = Score.NoteAlone(
        "the policy has several rows, and this one does not stand for it"
    );

    /// <summary>Writes a line of CSV for every row.</summary>
    public ScoreCounts WriteTo(Stream output)
    {
        var before = FileState.Of(path);
        using var policies = new RecordSorter(Path.GetTempPath());
        var setAside = ReadPolicies(policies);
        var counts = WriteRows(policies.Finish(), setAside, output);

        if (FileState.Of(path) != before)
            throw new LapseException(
                ExitCode.Busy,
                $"{path} changed while it was being scored. Try again "
                    + "when it has been written in full."
            );
        return counts;
    }

    // Records are sorted by their key, so this puts policies back in the order of the file.
    private static PolicyRecord KeyedByLine(
        PolicyRecord record,
        FactorValues values,
        PolicyRecord.Builder builder
    )
    {
        builder.Start(record.Stamp);
        BinaryPrimitives.WriteUInt32BigEndian(builder.Room, record.Stamp);
        builder.EndId(sizeof(uint));
        builder.Add(record.Read(out _));
        values.Write(record, builder);
        return builder.Finish();
    }

    private Extract Open() =>
        new(
            path,
            settings with
            {
                Study = predictor.Plan.Study,
            },
            today,
            cancellation,
            FilePurpose.Scoring
        );

    private void RefuseOtherKindOfTime(ExtractLayout layout)
    {
        if (layout.HasDates == predictor.Plan.Clock.HasDates)
            return;

        var (ofFile, ofRun) = layout.HasDates ? ("dates", "durations") : ("durations", "dates");
        throw LapseException.Refused(
            $"{path} has {ofFile}, and run {predictor.Run.RunId} was made from {ofRun}, so they "
                + "do not say how long each policy has lasted. Score a file like the one that was "
                + "loaded, with the same Input.Columns."
        );
    }

    /// <returns>By line, why a row was set aside.</returns>
    private ILookup<long, string> ReadPolicies(RecordSorter byLine)
    {
        using var extract = Open();
        RefuseOtherKindOfTime(extract.Layout);
        var slots = ColumnSlots.Assign(extract.Layout.Kept, known: []);
        using var rows = StagedRows.Read(extract, slots, Path.GetTempPath(), new LoadOptions());

        using var known = new KnownHistories(data, predictor.Run, cancellation);
        var values = new FactorValues(predictor.Plan, extract.Layout, known);
        var builder = new PolicyRecord.Builder();
        for (var policies = rows.Distinct(); policies.HasCurrent; policies.Advance())
        {
            cancellation.ThrowIfCancellationRequested();
            if (!policies.IsSetAside)
                byLine.Add(KeyedByLine(policies.Current, values, builder));
        }

        return rows.Rejects.Listed.ToLookup(reject => reject.Line, reject => reject.Message);
    }

    private ScoreCounts WriteRows(
        SortedRecords policies,
        ILookup<long, string> setAside,
        Stream output
    )
    {
        using var extract = Open();
        var scorer = new PolicyScorer(predictor);

        Score ScoreOfRow(long line)
        {
            if (policies.HasCurrent && policies.Current.Stamp == line)
            {
                var score = scorer.ScoreOf(policies.Current);
                policies.Advance();
                return score;
            }

            var problem = extract.Problem?.Message ?? setAside[line].FirstOrDefault();
            return problem is null ? OtherRowStands : Score.NoteAlone(problem);
        }

        using var lines = new ScoreWriter(output);
        lines.WriteHeadings();
        long rows = 0;
        long scored = 0;
        while (extract.Read(soundLine: policies.HasCurrent ? policies.Current.Stamp : -1))
        {
            var score = ScoreOfRow(extract.Row.Line);
            lines.Write(extract.Row.Line, extract.Id, score);
            rows++;
            if (score.IsScored)
                scored++;
        }

        lines.Finish();
        return new ScoreCounts(scored, rows - scored);
    }
}
