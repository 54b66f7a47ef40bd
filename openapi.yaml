openapi: 3.1.0
info:
  title: epredict
  description: 'Upload a labelled table, fit a predictor, and get for each new row an e-value for every
    label (the

    evidence against it) and a prediction set with a proven error rate. Sessions then watch that promise

    as true labels arrive.


    Every promise assumes that new rows are exchangeable with the training rows: in effect, drawn at

    random from the same source. Errors are RFC 9457 problems with a stable `code`.

    '
  version: 0.1.0
paths:
  /v1/datasets:
    post:
      tags:
      - datasets
      summary: Upload Dataset
      description: 'Send a table as the raw body, of any content type, or as the multipart field `file`.


        It may be CSV, TSV, space-separated, xlsx, xls, ods, Parquet, JSON (a list of rows, or

        `{"rows": [...]}`), JSON Lines, ARFF, SPSS, Stata or SAS, or a gzip or zip of one of these.

        The query overrides what is detected; `read_as` and

        `warnings` in the reply say how it was read.'
      operationId: upload_dataset
      parameters:
      - name: name
        in: query
        required: false
        schema:
          anyOf:
          - type: string
            maxLength: 200
          - type: 'null'
          description: A name to show in lists.
          title: Name
        description: A name to show in lists.
      - name: header
        in: query
        required: false
        schema:
          anyOf:
          - type: boolean
          - type: 'null'
          description: Whether the first row names the columns.
          title: Header
        description: Whether the first row names the columns.
      - name: separator
        in: query
        required: false
        schema:
          anyOf:
          - type: string
          - type: 'null'
          description: What parts the cells, such as `;` or `tab`.
          title: Separator
        description: What parts the cells, such as `;` or `tab`.
      - name: quote
        in: query
        required: false
        schema:
          anyOf:
          - enum:
            - double
            - single
            - none
            type: string
          - type: 'null'
          description: The quotes around a cell that holds the separator or a line break.
          title: Quote
        description: The quotes around a cell that holds the separator or a line break.
      - name: decimal
        in: query
        required: false
        schema:
          anyOf:
          - enum:
            - .
            - ','
            type: string
          - type: 'null'
          description: The decimal mark.
          title: Decimal
        description: The decimal mark.
      - name: encoding
        in: query
        required: false
        schema:
          anyOf:
          - type: string
          - type: 'null'
          description: Such as `utf-8`, `cp1251` or `shift_jis`.
          title: Encoding
        description: Such as `utf-8`, `cp1251` or `shift_jis`.
      - name: sheet
        in: query
        required: false
        schema:
          anyOf:
          - type: string
          - type: 'null'
          description: The sheet of a workbook.
          title: Sheet
        description: The sheet of a workbook.
      - name: date_order
        in: query
        required: false
        schema:
          anyOf:
          - enum:
            - day_first
            - month_first
            type: string
          - type: 'null'
          description: How to read 01/02/2024.
          title: Date Order
        description: How to read 01/02/2024.
      - name: skip_rows
        in: query
        required: false
        schema:
          anyOf:
          - type: integer
            maximum: 10000
            minimum: 0
          - type: 'null'
          description: Title rows above the header.
          title: Skip Rows
        description: Title rows above the header.
      - name: header_rows
        in: query
        required: false
        schema:
          anyOf:
          - type: integer
            maximum: 100
            minimum: 0
          - type: 'null'
          description: How many rows the header has, counting units and the like.
          title: Header Rows
        description: How many rows the header has, counting units and the like.
      - name: last_row
        in: query
        required: false
        schema:
          anyOf:
          - type: integer
            minimum: 1
          - type: 'null'
          description: The line of the file, or row of the sheet, on which the table ends.
          title: Last Row
        description: The line of the file, or row of the sheet, on which the table ends.
      - name: type
        in: query
        required: false
        schema:
          type: array
          items:
            type: string
          description: '`COLUMN:KIND` sets a column''s type to number, category, date or text.'
          default: []
          title: Type
        description: '`COLUMN:KIND` sets a column''s type to number, category, date or text.'
      responses:
        '201':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Dataset'
              example:
                id: ds_cfbe077fd7cd4c9a4d6b73b7
                name: wine
                created_at: '2026-12-20T02:26:42.417Z'
                row_count: 150
                byte_count: 2749
                columns:
                - name: alcohol
                  type: number
                  missing: 0
                  distinct: 114
                  left_out: null
                - name: proline
                  type: number
                  missing: 0
                  distinct: 106
                  left_out: null
                - name: cultivar
                  type: category
                  missing: 0
                  distinct: 3
                  left_out: null
                read_as:
                  format: csv
                  separator: ','
                  header: true
                  skip_rows: 0
                  blank_rows: 0
                  blank_columns: 0
                  encoding: utf-8
                  compression: null
                  decimal: .
                  date_order: null
                warnings: []
                sha256: d86eb5bd02fcf7a5cc0c47928441e39fb6e2b4c63658d91d61e24759d9eb031f
        '401':
          description: The API key is absent or unknown.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The key may not do this, or the request came from a foreign host or page.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Nothing has that id or name.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: The request conflicts with what is stored.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '413':
          description: The request is too large.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request or its data is wrong.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: 'The service is busy, or the key is over its rate: retry after `Retry-After` seconds.'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database, the disk or a stored file cannot be used just now.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      requestBody:
        required: true
        content:
          application/octet-stream:
            schema:
              type: string
              format: binary
          application/json:
            schema:
              type: object
              properties:
                rows:
                  type: array
                  items:
                    type: object
                    additionalProperties: true
              required:
              - rows
            example:
              rows:
              - alcohol: 13.68
                proline: 990
                cultivar: class_0
              - alcohol: 13.86
                proline: 410
                cultivar: class_1
      security:
      - apiKey: []
      - {}
    get:
      tags:
      - datasets
      summary: List Datasets
      description: The datasets, newest first.
      operationId: list_datasets
      parameters:
      - name: offset
        in: query
        required: false
        schema:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          description: How many to skip.
          default: 0
          title: Offset
        description: How many to skip.
      - name: limit
        in: query
        required: false
        schema:
          type: integer
          maximum: 10000
          minimum: 1
          description: How many to return at most.
          default: 100
          title: Limit
        description: How many to return at most.
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/DatasetPage'
              example:
                items:
                - id: ds_cfbe077fd7cd4c9a4d6b73b7
                  name: wine
                  created_at: '2026-12-20T02:26:42.417Z'
                  row_count: 150
                  byte_count: 2749
                  columns:
                  - name: alcohol
                    type: number
                    missing: 0
                    distinct: 114
                    left_out: null
                  - name: proline
                    type: number
                    missing: 0
                    distinct: 106
                    left_out: null
                  - name: cultivar
                    type: category
                    missing: 0
                    distinct: 3
                    left_out: null
                  read_as:
                    format: csv
                    separator: ','
                    header: true
                    skip_rows: 0
                    blank_rows: 0
                    blank_columns: 0
                    encoding: utf-8
                    compression: null
                    decimal: .
                    date_order: null
                  warnings: []
                  sha256: d86eb5bd02fcf7a5cc0c47928441e39fb6e2b4c63658d91d61e24759d9eb031f
                total: 1
        '401':
          description: The API key is absent or unknown.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The key may not do this, or the request came from a foreign host or page.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Nothing has that id or name.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: The request conflicts with what is stored.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request or its data is wrong.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: 'The service is busy, or the key is over its rate: retry after `Retry-After` seconds.'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database, the disk or a stored file cannot be used just now.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - apiKey: []
      - {}
  /v1/datasets/{dataset_id}:
    get:
      tags:
      - datasets
      summary: Get Dataset
      description: A dataset's columns, and how its file was read.
      operationId: get_dataset
      parameters:
      - name: dataset_id
        in: path
        required: true
        schema:
          type: string
          title: Dataset Id
        example: ds_cfbe077fd7cd4c9a4d6b73b7
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Dataset'
              example:
                id: ds_cfbe077fd7cd4c9a4d6b73b7
                name: wine
                created_at: '2026-12-20T02:26:42.417Z'
                row_count: 150
                byte_count: 2749
                columns:
                - name: alcohol
                  type: number
                  missing: 0
                  distinct: 114
                  left_out: null
                - name: proline
                  type: number
                  missing: 0
                  distinct: 106
                  left_out: null
                - name: cultivar
                  type: category
                  missing: 0
                  distinct: 3
                  left_out: null
                read_as:
                  format: csv
                  separator: ','
                  header: true
                  skip_rows: 0
                  blank_rows: 0
                  blank_columns: 0
                  encoding: utf-8
                  compression: null
                  decimal: .
                  date_order: null
                warnings: []
                sha256: d86eb5bd02fcf7a5cc0c47928441e39fb6e2b4c63658d91d61e24759d9eb031f
        '401':
          description: The API key is absent or unknown.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The key may not do this, or the request came from a foreign host or page.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Nothing has that id or name.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: The request conflicts with what is stored.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request or its data is wrong.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: 'The service is busy, or the key is over its rate: retry after `Retry-After` seconds.'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database, the disk or a stored file cannot be used just now.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - apiKey: []
      - {}
    delete:
      tags:
      - datasets
      summary: Delete Dataset
      description: Delete a dataset and its files. Predictors already fitted on it keep working.
      operationId: delete_dataset
      parameters:
      - name: dataset_id
        in: path
        required: true
        schema:
          type: string
          title: Dataset Id
        example: ds_cfbe077fd7cd4c9a4d6b73b7
      responses:
        '204':
          description: Successful Response
        '401':
          description: The API key is absent or unknown.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The key may not do this, or the request came from a foreign host or page.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Nothing has that id or name.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: The request conflicts with what is stored.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request or its data is wrong.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: 'The service is busy, or the key is over its rate: retry after `Retry-After` seconds.'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database, the disk or a stored file cannot be used just now.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - apiKey: []
      - {}
  /v1/datasets/{dataset_id}/rows:
    get:
      tags:
      - datasets
      summary: Get Dataset Rows
      description: Rows in file order, as they were understood.
      operationId: get_dataset_rows
      parameters:
      - name: dataset_id
        in: path
        required: true
        schema:
          type: string
          title: Dataset Id
        example: ds_cfbe077fd7cd4c9a4d6b73b7
      - name: offset
        in: query
        required: false
        schema:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          description: How many to skip.
          default: 0
          title: Offset
        description: How many to skip.
      - name: limit
        in: query
        required: false
        schema:
          type: integer
          maximum: 10000
          minimum: 1
          description: How many to return at most.
          default: 100
          title: Limit
        description: How many to return at most.
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/DatasetRows'
              example:
                rows:
                - alcohol: 13.68
                  proline: 990
                  cultivar: class_0
                - alcohol: 13.86
                  proline: 410
                  cultivar: class_1
                total: 150
        '401':
          description: The API key is absent or unknown.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The key may not do this, or the request came from a foreign host or page.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Nothing has that id or name.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: The request conflicts with what is stored.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request or its data is wrong.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: 'The service is busy, or the key is over its rate: retry after `Retry-After` seconds.'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database, the disk or a stored file cannot be used just now.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - apiKey: []
      - {}
  /v1/datasets/{dataset_id}/hints:
    get:
      tags:
      - datasets
      summary: Get Dataset Hints
      description: The columns that look like people, times or free text, to help with a fit's settings.
      operationId: get_dataset_hints
      parameters:
      - name: dataset_id
        in: path
        required: true
        schema:
          type: string
          title: Dataset Id
        example: ds_cfbe077fd7cd4c9a4d6b73b7
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ColumnHints'
              example:
                entity_columns: []
                time_columns: []
                text_columns: []
        '401':
          description: The API key is absent or unknown.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The key may not do this, or the request came from a foreign host or page.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Nothing has that id or name.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: The request conflicts with what is stored.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request or its data is wrong.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: 'The service is busy, or the key is over its rate: retry after `Retry-After` seconds.'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database, the disk or a stored file cannot be used just now.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - apiKey: []
      - {}
  /v1/datasets/{dataset_id}/labels:
    get:
      tags:
      - datasets
      summary: Get Dataset Labels
      description: The true labels in file order, as that predictor reads them, to set beside its answers.
      operationId: get_dataset_labels
      parameters:
      - name: dataset_id
        in: path
        required: true
        schema:
          type: string
          title: Dataset Id
        example: ds_cfbe077fd7cd4c9a4d6b73b7
      - name: predictor_id
        in: query
        required: true
        schema:
          type: string
          description: An id or a name.
          title: Predictor Id
        description: An id or a name.
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/DatasetLabels'
              example:
                column: cultivar
                labels:
                - class_0
                - class_1
        '401':
          description: The API key is absent or unknown.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The key may not do this, or the request came from a foreign host or page.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Nothing has that id or name.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: The request conflicts with what is stored.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request or its data is wrong.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: 'The service is busy, or the key is over its rate: retry after `Retry-After` seconds.'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database, the disk or a stored file cannot be used just now.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - apiKey: []
      - {}
  /v1/datasets/{dataset_id}/file:
    get:
      tags:
      - datasets
      summary: Download Dataset
      description: The bytes that were uploaded.
      operationId: download_dataset
      parameters:
      - name: dataset_id
        in: path
        required: true
        schema:
          type: string
          title: Dataset Id
        example: ds_cfbe077fd7cd4c9a4d6b73b7
      responses:
        '200':
          description: Successful Response
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
              example: 'alcohol,proline,cultivar

                13.68,990,class_0

                13.86,410,class_1

                '
        '401':
          description: The API key is absent or unknown.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The key may not do this, or the request came from a foreign host or page.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Nothing has that id or name.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: The request conflicts with what is stored.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request or its data is wrong.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: 'The service is busy, or the key is over its rate: retry after `Retry-After` seconds.'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database, the disk or a stored file cannot be used just now.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - apiKey: []
      - {}
  /v1/samples:
    get:
      tags:
      - datasets
      summary: List Samples
      description: Small labelled tables to try the service on.
      operationId: list_samples
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SamplePage'
              example:
                items:
                - name: wine
                  description: 178 wines from three cultivars, by their chemistry (Forina and others).
                  label_column: cultivar
                total: 4
        '401':
          description: The API key is absent or unknown.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The key may not do this, or the request came from a foreign host or page.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Nothing has that id or name.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: The request conflicts with what is stored.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request or its data is wrong.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: 'The service is busy, or the key is over its rate: retry after `Retry-After` seconds.'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database, the disk or a stored file cannot be used just now.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - apiKey: []
      - {}
  /v1/samples/{sample_name}:
    get:
      tags:
      - datasets
      summary: Download Sample
      description: A sample as CSV, ready to upload.
      operationId: download_sample
      parameters:
      - name: sample_name
        in: path
        required: true
        schema:
          type: string
          title: Sample Name
        example: iris
      responses:
        '200':
          description: Successful Response
          content:
            text/csv:
              schema:
                type: string
              example: 'sepal_length_cm,sepal_width_cm,petal_length_cm,petal_width_cm,species

                5.2,3.5,1.5,0.2,setosa

                7,3.2,4.7,1.4,versicolor

                '
        '401':
          description: The API key is absent or unknown.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The key may not do this, or the request came from a foreign host or page.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Nothing has that id or name.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: The request conflicts with what is stored.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request or its data is wrong.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: 'The service is busy, or the key is over its rate: retry after `Retry-After` seconds.'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database, the disk or a stored file cannot be used just now.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - apiKey: []
      - {}
  /v1/predictors:
    post:
      tags:
      - predictors
      summary: Create Predictor
      description: 'Fit a predictor in the background. The reply is 201 once it is ready, and 202 until
        then.


        A request that is plainly wrong is a 422 at once, as is a fit that fails on its data during

        the wait. A ready predictor never changes.'
      operationId: create_predictor
      parameters:
      - name: wait
        in: query
        required: false
        schema:
          type: number
          maximum: 86400
          minimum: 0
          description: Seconds to wait for the fit to end.
          default: 0
          title: Wait
        description: Seconds to wait for the fit to end.
      - name: Idempotency-Key
        in: header
        required: false
        schema:
          anyOf:
          - type: string
            maxLength: 255
          - type: 'null'
          description: 'Makes a retry safe: the same key and body get the first reply again.'
          title: Idempotency-Key
        description: 'Makes a retry safe: the same key and body get the first reply again.'
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PredictorRequest'
            example:
              dataset_id: ds_cfbe077fd7cd4c9a4d6b73b7
              label_column: cultivar
              name: wine
              learner: logistic_regression
      responses:
        '201':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Predictor'
              example:
                id: pr_6c2bad77097208dfeac9a294
                name: wine
                created_at: '2026-12-20T02:26:42.517Z'
                dataset_id: ds_cfbe077fd7cd4c9a4d6b73b7
                status: ready
                progress: 1.0
                error: null
                warnings: []
                label_column: cultivar
                method: cross
                learner: logistic_regression
                learner_params:
                  C: 1.0
                  max_iter: 200
                score: odds
                smoothing: 0.025
                folds: 5
                fold_weights: equal
                calibration_fraction: null
                holdout_fraction: 0
                features:
                - alcohol
                - proline
                labels:
                - class_0
                - class_1
                - class_2
                group_by: []
                groups: []
                seed: 0
                columns:
                - name: alcohol
                  type: number
                  examples: []
                - name: proline
                  type: number
                  examples: []
                group_names: []
                calibration_sizes:
                - 30
                - 30
                - 30
                - 30
                - 30
                fold_smoothing:
                - 0.025
                - 0.025
                - 0.025
                - 0.025
                - 0.025
                evaluation: null
        '202':
          description: 'Not ready: see `status` and `progress`.'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Predictor'
        '401':
          description: The API key is absent or unknown.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The key may not do this, or the request came from a foreign host or page.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Nothing has that id or name.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: The request conflicts with what is stored.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '413':
          description: The request is too large.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request or its data is wrong.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: 'The service is busy, or the key is over its rate: retry after `Retry-After` seconds.'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database, the disk or a stored file cannot be used just now.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - apiKey: []
      - {}
    get:
      tags:
      - predictors
      summary: List Predictors
      description: The predictors, newest first.
      operationId: list_predictors
      parameters:
      - name: offset
        in: query
        required: false
        schema:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          description: How many to skip.
          default: 0
          title: Offset
        description: How many to skip.
      - name: limit
        in: query
        required: false
        schema:
          type: integer
          maximum: 10000
          minimum: 1
          description: How many to return at most.
          default: 100
          title: Limit
        description: How many to return at most.
      - name: name
        in: query
        required: false
        schema:
          anyOf:
          - type: string
          - type: 'null'
          description: Only the predictors of this name.
          title: Name
        description: Only the predictors of this name.
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PredictorPage'
              example:
                items:
                - id: pr_6c2bad77097208dfeac9a294
                  name: wine
                  created_at: '2026-12-20T02:26:42.517Z'
                  dataset_id: ds_cfbe077fd7cd4c9a4d6b73b7
                  status: ready
                  progress: 1.0
                  error: null
                  warnings: []
                  label_column: cultivar
                  method: cross
                  learner: logistic_regression
                  learner_params:
                    C: 1.0
                    max_iter: 200
                  score: odds
                  smoothing: 0.025
                  folds: 5
                  fold_weights: equal
                  calibration_fraction: null
                  holdout_fraction: 0
                  features:
                  - alcohol
                  - proline
                  labels:
                  - class_0
                  - class_1
                  - class_2
                  group_by: []
                  groups: []
                  seed: 0
                  columns:
                  - name: alcohol
                    type: number
                    examples: []
                  - name: proline
                    type: number
                    examples: []
                  group_names: []
                  calibration_sizes:
                  - 30
                  - 30
                  - 30
                  - 30
                  - 30
                  fold_smoothing:
                  - 0.025
                  - 0.025
                  - 0.025
                  - 0.025
                  - 0.025
                  evaluation: null
                total: 1
        '401':
          description: The API key is absent or unknown.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The key may not do this, or the request came from a foreign host or page.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Nothing has that id or name.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: The request conflicts with what is stored.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request or its data is wrong.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: 'The service is busy, or the key is over its rate: retry after `Retry-After` seconds.'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database, the disk or a stored file cannot be used just now.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - apiKey: []
      - {}
  /v1/sessions/{session_id}/refit:
    post:
      tags:
      - predictors
      summary: Refit From Session
      description: 'Fit a new predictor, with the session''s predictor''s settings, on its rows and the
        session''s.


        Only the session''s fair sample calibrates, and the rest teach. The new predictor is not live

        until it is promoted. The reply is as for any fit.'
      operationId: refit_from_session
      parameters:
      - name: session_id
        in: path
        required: true
        schema:
          type: string
          title: Session Id
        example: se_58491cab00aea9e63974e002
      - name: wait
        in: query
        required: false
        schema:
          type: number
          maximum: 86400
          minimum: 0
          description: Seconds to wait for the fit to end.
          default: 0
          title: Wait
        description: Seconds to wait for the fit to end.
      - name: Idempotency-Key
        in: header
        required: false
        schema:
          anyOf:
          - type: string
            maxLength: 255
          - type: 'null'
          description: 'Makes a retry safe: the same key and body get the first reply again.'
          title: Idempotency-Key
        description: 'Makes a retry safe: the same key and body get the first reply again.'
      requestBody:
        content:
          application/json:
            schema:
              anyOf:
              - $ref: '#/components/schemas/RefitRequest'
              - type: 'null'
              title: Body
            example:
              name: wine
      responses:
        '201':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Predictor'
              example:
                id: pr_cbbd51192bc4fa1a4581c129
                name: wine
                created_at: '2026-12-25T04:39:25.865Z'
                dataset_id: ds_2f60951fe3997adf92ddc90d
                status: ready
                progress: 1.0
                error: null
                warnings: []
                label_column: cultivar
                labels:
                - class_0
                - class_1
                - class_2
                features:
                - alcohol
                - proline
                method: split
                learner: logistic_regression
                learner_params:
                  C: 1.0
                  max_iter: 200
                score: odds
                smoothing: 0.01389
                folds: null
                fold_weights: null
                calibration_fraction: 0.9
                holdout_fraction: 0.0
                group_by: []
                groups: []
                seed: 0
                entity_column: null
                time_column: null
                in_time_order: false
                task: classification
                prediction_column: null
                scale_column: null
                knee: null
                probability_columns: null
                outputs: null
                entity_prefix: null
                duplicates_as_one: false
                learn_from_holdout: false
                calibration_column: calibrates
                label_shares: null
                members: null
                columns:
                - name: alcohol
                  type: number
                  examples: []
                - name: proline
                  type: number
                  examples: []
                group_names: []
                calibration_sizes:
                - 54
                fold_smoothing:
                - 0.01389
                evaluation: null
                is_live: false
                origin:
                  session_id: se_58491cab00aea9e63974e002
                  predictor_id: pr_aaa865e79ef4fc38e4ea58c6
                  training_rows: 100
                  review_rows: 0
                  test_rows: 60
                  left_out_rows: 0
                training_values:
                - The names of the columns and labels, every value of each category column, and each value
                  of `group_by` with its number of rows.
                - Each number column's mean and spread, and the model's weights.
                - A hash of each training row's features, which can confirm a guess at a whole row.
                - The fit's warnings, which may quote values, and any report on held-out rows.
                - A score for each calibration row, without the row.
                - The true label of the first fold's calibration rows, and what was predicted.
                requested:
                  label_column: cultivar
                  task: classification
                  method: split
                  learner: logistic_regression
                  learner_params:
                    C: 1.0
                    max_iter: 200
                  score: odds
                  smoothing: null
                  probability_columns: null
                  outputs: probabilities
                  prediction_column: prediction
                  scale_column: null
                  knee: null
                  folds: 5
                  fold_weights: equal
                  calibration_fraction: 0.9
                  holdout_fraction: 0.0
                  learn_from_holdout: false
                  calibration_column: calibrates
                  label_shares: null
                  entity_column: null
                  entity_prefix: null
                  duplicates_as_one: false
                  time_column: null
                  in_time_order: false
                  features:
                  - alcohol
                  - proline
                  labels:
                  - class_0
                  - class_1
                  - class_2
                  group_by: []
                  groups: []
                  seed: 0
        '202':
          description: 'Not ready: see `status` and `progress`.'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Predictor'
        '401':
          description: The API key is absent or unknown.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The key may not do this, or the request came from a foreign host or page.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Nothing has that id or name.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: The request conflicts with what is stored.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '413':
          description: The request is too large.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request or its data is wrong.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: 'The service is busy, or the key is over its rate: retry after `Retry-After` seconds.'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database, the disk or a stored file cannot be used just now.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - apiKey: []
      - {}
  /v1/predictors/{predictor_id}:
    get:
      tags:
      - predictors
      summary: Get Predictor
      description: A predictor's status, settings and held-out report. A name means its live one.
      operationId: get_predictor
      parameters:
      - name: predictor_id
        in: path
        required: true
        schema:
          type: string
          title: Predictor Id
        example: wine
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Predictor'
              example:
                id: pr_6c2bad77097208dfeac9a294
                name: wine
                created_at: '2026-12-20T02:26:42.517Z'
                dataset_id: ds_cfbe077fd7cd4c9a4d6b73b7
                status: ready
                progress: 1.0
                error: null
                warnings: []
                label_column: cultivar
                method: cross
                learner: logistic_regression
                learner_params:
                  C: 1.0
                  max_iter: 200
                score: odds
                smoothing: 0.025
                folds: 5
                fold_weights: equal
                calibration_fraction: null
                holdout_fraction: 0
                features:
                - alcohol
                - proline
                labels:
                - class_0
                - class_1
                - class_2
                group_by: []
                groups: []
                seed: 0
                columns:
                - name: alcohol
                  type: number
                  examples: []
                - name: proline
                  type: number
                  examples: []
                group_names: []
                calibration_sizes:
                - 30
                - 30
                - 30
                - 30
                - 30
                fold_smoothing:
                - 0.025
                - 0.025
                - 0.025
                - 0.025
                - 0.025
                evaluation: null
        '401':
          description: The API key is absent or unknown.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The key may not do this, or the request came from a foreign host or page.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Nothing has that id or name.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: The request conflicts with what is stored.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request or its data is wrong.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: 'The service is busy, or the key is over its rate: retry after `Retry-After` seconds.'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database, the disk or a stored file cannot be used just now.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - apiKey: []
      - {}
    delete:
      tags:
      - predictors
      summary: Delete Predictor
      description: Delete a predictor by its id, stopping any fit. Its sessions must be deleted first.
      operationId: delete_predictor
      parameters:
      - name: predictor_id
        in: path
        required: true
        schema:
          type: string
          title: Predictor Id
        example: pr_6c2bad77097208dfeac9a294
      responses:
        '204':
          description: Successful Response
        '401':
          description: The API key is absent or unknown.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The key may not do this, or the request came from a foreign host or page.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Nothing has that id or name.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: The request conflicts with what is stored.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request or its data is wrong.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: 'The service is busy, or the key is over its rate: retry after `Retry-After` seconds.'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database, the disk or a stored file cannot be used just now.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - apiKey: []
      - {}
  /v1/predictors/{predictor_id}/promote:
    post:
      tags:
      - predictors
      summary: Promote Predictor
      description: 'Make its name mean this predictor. To go back, promote the earlier one.


        Sessions stay with their own predictors.'
      operationId: promote_predictor
      parameters:
      - name: predictor_id
        in: path
        required: true
        schema:
          type: string
          title: Predictor Id
        example: pr_cbbd51192bc4fa1a4581c129
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Predictor'
              example:
                id: pr_cbbd51192bc4fa1a4581c129
                name: wine
                created_at: '2026-12-25T04:39:25.865Z'
                dataset_id: ds_2f60951fe3997adf92ddc90d
                status: ready
                progress: 1.0
                error: null
                warnings:
                - code: name_taken_over
                  detail: Callers of the name 'wine' get this predictor in place of pr_aaa865e79ef4fc38e4ea58c6.
                    It takes the same rows, and gives the same kind of answer. Promote that one to go
                    back. To try a predictor first, set `live` to false.
                label_column: cultivar
                labels:
                - class_0
                - class_1
                - class_2
                features:
                - alcohol
                - proline
                method: split
                learner: logistic_regression
                learner_params:
                  C: 1.0
                  max_iter: 200
                score: odds
                smoothing: 0.01389
                folds: null
                fold_weights: null
                calibration_fraction: 0.9
                holdout_fraction: 0.0
                group_by: []
                groups: []
                seed: 0
                entity_column: null
                time_column: null
                in_time_order: false
                task: classification
                prediction_column: null
                scale_column: null
                knee: null
                probability_columns: null
                outputs: null
                entity_prefix: null
                duplicates_as_one: false
                learn_from_holdout: false
                calibration_column: calibrates
                label_shares: null
                members: null
                columns:
                - name: alcohol
                  type: number
                  examples: []
                - name: proline
                  type: number
                  examples: []
                group_names: []
                calibration_sizes:
                - 54
                fold_smoothing:
                - 0.01389
                evaluation: null
                is_live: true
                origin:
                  session_id: se_58491cab00aea9e63974e002
                  predictor_id: pr_aaa865e79ef4fc38e4ea58c6
                  training_rows: 100
                  review_rows: 0
                  test_rows: 60
                  left_out_rows: 0
                training_values:
                - The names of the columns and labels, every value of each category column, and each value
                  of `group_by` with its number of rows.
                - Each number column's mean and spread, and the model's weights.
                - A hash of each training row's features, which can confirm a guess at a whole row.
                - The fit's warnings, which may quote values, and any report on held-out rows.
                - A score for each calibration row, without the row.
                - The true label of the first fold's calibration rows, and what was predicted.
                requested:
                  label_column: cultivar
                  task: classification
                  method: split
                  learner: logistic_regression
                  learner_params:
                    C: 1.0
                    max_iter: 200
                  score: odds
                  smoothing: null
                  probability_columns: null
                  outputs: probabilities
                  prediction_column: prediction
                  scale_column: null
                  knee: null
                  folds: 5
                  fold_weights: equal
                  calibration_fraction: 0.9
                  holdout_fraction: 0.0
                  learn_from_holdout: false
                  calibration_column: calibrates
                  label_shares: null
                  entity_column: null
                  entity_prefix: null
                  duplicates_as_one: false
                  time_column: null
                  in_time_order: false
                  features:
                  - alcohol
                  - proline
                  labels:
                  - class_0
                  - class_1
                  - class_2
                  group_by: []
                  groups: []
                  seed: 0
        '401':
          description: The API key is absent or unknown.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The key may not do this, or the request came from a foreign host or page.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Nothing has that id or name.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: The request conflicts with what is stored.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '413':
          description: The request is too large.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request or its data is wrong.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: 'The service is busy, or the key is over its rate: retry after `Retry-After` seconds.'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database, the disk or a stored file cannot be used just now.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - apiKey: []
      - {}
  /v1/predictors/{predictor_id}/history:
    get:
      tags:
      - predictors
      summary: Get Name History
      description: Which predictors have had this one's name, and when, newest first.
      operationId: get_name_history
      parameters:
      - name: predictor_id
        in: path
        required: true
        schema:
          type: string
          title: Predictor Id
        example: wine
      - name: offset
        in: query
        required: false
        schema:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          description: How many to skip.
          default: 0
          title: Offset
        description: How many to skip.
      - name: limit
        in: query
        required: false
        schema:
          type: integer
          maximum: 10000
          minimum: 1
          description: How many to return at most.
          default: 100
          title: Limit
        description: How many to return at most.
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/NameHistory'
              example:
                name: wine
                items:
                - predictor_id: pr_cbbd51192bc4fa1a4581c129
                  since: '2026-12-25T04:39:26.431Z'
                  reason: promoted
                  until: null
                - predictor_id: pr_aaa865e79ef4fc38e4ea58c6
                  since: '2026-12-25T04:39:25.481Z'
                  reason: fitted
                  until: '2026-12-25T04:39:26.431Z'
                total: 2
        '401':
          description: The API key is absent or unknown.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The key may not do this, or the request came from a foreign host or page.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Nothing has that id or name.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: The request conflicts with what is stored.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request or its data is wrong.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: 'The service is busy, or the key is over its rate: retry after `Retry-After` seconds.'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database, the disk or a stored file cannot be used just now.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - apiKey: []
      - {}
  /v1/predictors/{predictor_id}/file:
    get:
      tags:
      - predictors
      summary: Export Predictor
      description: 'A ready predictor as one file, for another service, the command line or `epredict.load`.


        The predictor''s `training_values` say what the file gives away of the training data.'
      operationId: export_predictor
      parameters:
      - name: predictor_id
        in: path
        required: true
        schema:
          type: string
          title: Predictor Id
        example: wine
      responses:
        '200':
          description: Successful Response
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
              example: The file's bytes.
        '401':
          description: The API key is absent or unknown.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The key may not do this, or the request came from a foreign host or page.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Nothing has that id or name.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: The request conflicts with what is stored.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request or its data is wrong.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: 'The service is busy, or the key is over its rate: retry after `Retry-After` seconds.'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database, the disk or a stored file cannot be used just now.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - apiKey: []
      - {}
  /v1/predictors/import:
    post:
      tags:
      - predictors
      summary: Import Predictor
      description: Send a predictor file as the raw body. It is ready at once, and answers as it did before.
      operationId: import_predictor
      parameters:
      - name: name
        in: query
        required: false
        schema:
          anyOf:
          - type: string
            pattern: ^[A-Za-z0-9][A-Za-z0-9._-]{0,99}$
          - type: 'null'
          description: 'Usable in place of the id, except to delete. It means the live predictor of that
            name: the last that was fitted, imported or promoted under it.'
          title: Name
        description: 'Usable in place of the id, except to delete. It means the live predictor of that
          name: the last that was fitted, imported or promoted under it.'
      - name: live
        in: query
        required: false
        schema:
          type: boolean
          description: False leaves the name with its present predictor, until this one is promoted.
          default: true
          title: Live
        description: False leaves the name with its present predictor, until this one is promoted.
      responses:
        '201':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Predictor'
              example:
                id: pr_6c2bad77097208dfeac9a294
                name: wine
                created_at: '2026-12-20T02:26:42.517Z'
                dataset_id: ''
                status: ready
                progress: 1.0
                error: null
                warnings: []
                label_column: cultivar
                method: cross
                learner: logistic_regression
                learner_params:
                  C: 1.0
                  max_iter: 200
                score: odds
                smoothing: 0.025
                folds: 5
                fold_weights: equal
                calibration_fraction: null
                holdout_fraction: 0
                features:
                - alcohol
                - proline
                labels:
                - class_0
                - class_1
                - class_2
                group_by: []
                groups: []
                seed: 0
                columns:
                - name: alcohol
                  type: number
                  examples: []
                - name: proline
                  type: number
                  examples: []
                group_names: []
                calibration_sizes:
                - 30
                - 30
                - 30
                - 30
                - 30
                fold_smoothing:
                - 0.025
                - 0.025
                - 0.025
                - 0.025
                - 0.025
                evaluation: null
        '401':
          description: The API key is absent or unknown.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The key may not do this, or the request came from a foreign host or page.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Nothing has that id or name.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: The request conflicts with what is stored.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '413':
          description: The request is too large.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request or its data is wrong.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: 'The service is busy, or the key is over its rate: retry after `Retry-After` seconds.'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database, the disk or a stored file cannot be used just now.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      requestBody:
        required: true
        content:
          application/octet-stream:
            schema:
              type: string
              format: binary
      security:
      - apiKey: []
      - {}
  /v1/learners:
    get:
      tags:
      - predictors
      summary: List Learners
      description: Each learner's tasks, methods and settings.
      operationId: list_learners
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/LearnerPage'
              example:
                items:
                - name: logistic_regression
                  title: Logistic regression
                  tasks:
                  - classification
                  methods:
                  - cross
                  - split
                  reads_text: false
                  reads_outputs: false
                  settings:
                    classification:
                      additionalProperties: false
                      properties:
                        C:
                          default: 1.0
                          description: Less means stronger regularisation.
                          maximum: 1000000.0
                          minimum: 1.0e-06
                          title: C
                          type: number
                        max_iter:
                          default: 200
                          description: The most steps of the solver.
                          maximum: 10000
                          minimum: 1
                          title: Max Iter
                          type: integer
                      type: object
                total: 12
                encoders:
                - Xenova/all-MiniLM-L6-v2
        '401':
          description: The API key is absent or unknown.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The key may not do this, or the request came from a foreign host or page.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Nothing has that id or name.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: The request conflicts with what is stored.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request or its data is wrong.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: 'The service is busy, or the key is over its rate: retry after `Retry-After` seconds.'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database, the disk or a stored file cannot be used just now.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - apiKey: []
      - {}
  /v1/predictors/{predictor_id}/predict:
    post:
      tags:
      - predictions
      summary: Predict
      description: 'For each row, an e-value against every label, a prediction set and a point prediction.


        For regression, each row gets a value, an interval, and an e-value for each of `candidates`.


        `Accept: text/csv` gives a table in row order, with any warnings'' codes in the header

        `X-Warnings`.'
      operationId: predict
      parameters:
      - name: predictor_id
        in: path
        required: true
        schema:
          type: string
          title: Predictor Id
        example: wine
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PredictRequest'
            example:
              rows:
              - alcohol: 13.7
                proline: 1100
              epsilon: 0.05
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Predictions'
              example:
                predictor_id: pr_6c2bad77097208dfeac9a294
                epsilon: 0.05
                set_rule: bb
                guarantee: If new rows are exchangeable with the training rows and their true labels are
                  among the predictor's, a set misses the true label with probability at most 0.05.
                warnings: []
                predictions:
                - e_values:
                    class_0: 0.082
                    class_1: 23.89
                    class_2: 11.49
                  prediction_set:
                  - class_0
                  - class_2
                  label: class_0
                  e_confidence: 11.49
                  e_credibility: 0.082
                  grade: strong
            text/csv:
              schema:
                type: string
        '401':
          description: The API key is absent or unknown.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The key may not do this, or the request came from a foreign host or page.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Nothing has that id or name.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: The request conflicts with what is stored.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '413':
          description: The request is too large.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request or its data is wrong.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: 'The service is busy, or the key is over its rate: retry after `Retry-After` seconds.'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database, the disk or a stored file cannot be used just now.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - apiKey: []
      - {}
  /v1/predictors/{predictor_id}/evaluate:
    post:
      tags:
      - predictions
      summary: Evaluate
      description: 'Measure a predictor on labelled rows that it has not seen: overall, by label and by
        group.


        With a `policy`, `decisions` says what that would settle and get wrong.'
      operationId: evaluate
      parameters:
      - name: predictor_id
        in: path
        required: true
        schema:
          type: string
          title: Predictor Id
        example: wine
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/EvaluateRequest'
            example:
              rows:
              - alcohol: 13.62
                proline: 550
                cultivar: class_2
              - alcohol: 11.45
                proline: 625
                cultivar: class_1
              - alcohol: 11.84
                proline: 520
                cultivar: class_1
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                anyOf:
                - $ref: '#/components/schemas/Evaluation'
                - $ref: '#/components/schemas/RegressionEvaluation'
                title: Response Evaluate
              example:
                row_count: 3
                epsilon: 0.05
                set_rule: bb
                guarantee: If new rows are exchangeable with the training rows and their true labels are
                  among the predictor's, a set misses the true label with probability at most 0.05.
                accuracy: 1.0
                mean_e_value: 0.1617
                observed_log: 5.092
                prior_log: 3.041
                coverage: 1.0
                mean_set_size: 2.333
                empty_share: 0.0
                set_sizes:
                - 0
                - 0
                - 2
                - 1
                error_curve:
                - alpha: 0.0
                  error_rate: 1.0
                - alpha: 0.06294
                  error_rate: 1.0
                labels:
                - name: class_0
                  count: 0
                  accuracy: null
                  mean_e_value: null
                  observed_log: null
                  prior_log: null
                  coverage: null
                  mean_set_size: null
                  empty_share: null
                  error_curve: []
                groups: []
                warnings: []
        '401':
          description: The API key is absent or unknown.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The key may not do this, or the request came from a foreign host or page.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Nothing has that id or name.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: The request conflicts with what is stored.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '413':
          description: The request is too large.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request or its data is wrong.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: 'The service is busy, or the key is over its rate: retry after `Retry-After` seconds.'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database, the disk or a stored file cannot be used just now.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - apiKey: []
      - {}
  /v1/predictors/{predictor_id}/compare:
    post:
      tags:
      - predictions
      summary: Compare
      description: 'Say whether this candidate is better than another predictor, on the same labelled
        rows.


        Choosing among many fits on one set of rows flatters the winner, and breaks its guarantee if

        they are its calibration rows.'
      operationId: compare
      parameters:
      - name: predictor_id
        in: path
        required: true
        schema:
          type: string
          title: Predictor Id
        example: pr_cbbd51192bc4fa1a4581c129
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CompareRequest'
            example:
              other: wine
              dataset_id: ds_10cb54433087bedf8979fdf5
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Compared'
              example:
                predictor_id: pr_cbbd51192bc4fa1a4581c129
                other_id: pr_aaa865e79ef4fc38e4ea58c6
                verdict: better
                detail: The candidate gives smaller sets. Neither is shown to break a limit.
                row_count: 18
                entity_count: null
                differences:
                  accuracy:
                    candidate: 0.6667
                    other: 0.6667
                    difference: 0.0
                    low: -0.1658
                    high: 0.1658
                  mean_set_size:
                    candidate: 2.389
                    other: 3.0
                    difference: -0.6111
                    low: -0.9957
                    high: -0.2265
                  coverage:
                    candidate: 1.0
                    other: 1.0
                    difference: 0.0
                    low: -0.1658
                    high: 0.1658
                warnings:
                - code: e_values_too_small
                  detail: 'The other: No label can be excluded at epsilon 0.05: this predictor''s e-values
                    reach only about 17.2, short of 20. The `set_rule` ''conformal'' can exclude one.
                    Or add rows, or raise epsilon.'
        '401':
          description: The API key is absent or unknown.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The key may not do this, or the request came from a foreign host or page.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Nothing has that id or name.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: The request conflicts with what is stored.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '413':
          description: The request is too large.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request or its data is wrong.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: 'The service is busy, or the key is over its rate: retry after `Retry-After` seconds.'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database, the disk or a stored file cannot be used just now.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - apiKey: []
      - {}
  /v1/predictors/{predictor_id}/select:
    post:
      tags:
      - predictions
      summary: Select
      description: 'Say which rows may be settled without review, and as what, within a policy''s limits.


        The promise is about each request, so send the whole batch in one. For rows that come one at a

        time, use `standing`. `Accept: text/csv` works as for `predict`.'
      operationId: select
      parameters:
      - name: predictor_id
        in: path
        required: true
        schema:
          type: string
          title: Predictor Id
        example: wine
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/SelectRequest'
            example:
              rows:
              - alcohol: 13.7
                proline: 1100
              false_discovery_rate: 0.1
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Selection'
              example:
                predictor_id: pr_6c2bad77097208dfeac9a294
                false_discovery_rate: 0.1
                accepted_count: 1
                guarantee: If new rows are exchangeable with the training rows and their true labels are
                  among the predictor's, the expected share of wrong labels among the rows accepted in
                  this request is at most 0.1, which does not carry over to several requests pooled.
                warnings:
                - code: small_batch
                  detail: 'The promise is about each request, and says little for one of 1 rows: pooled,
                    such requests can be wrong far more often than 0.1. Send at least 10.'
                predictions:
                - label: class_0
                  accepted: true
            text/csv:
              schema:
                type: string
        '401':
          description: The API key is absent or unknown.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The key may not do this, or the request came from a foreign host or page.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Nothing has that id or name.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: The request conflicts with what is stored.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '413':
          description: The request is too large.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request or its data is wrong.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: 'The service is busy, or the key is over its rate: retry after `Retry-After` seconds.'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database, the disk or a stored file cannot be used just now.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - apiKey: []
      - {}
  /v1/sessions:
    post:
      tags:
      - sessions
      summary: Create Session
      description: 'Start watching a predictor. Each true label that you report joins its calibration
        set.


        Apart from that of `adaptive`, the guarantees assume that whether and when a label arrives does

        not depend on the row, its label or its prediction. With a `policy`, the session also decides

        each step, and that is needed only of the steps that it samples.'
      operationId: create_session
      parameters:
      - name: Idempotency-Key
        in: header
        required: false
        schema:
          anyOf:
          - type: string
            maxLength: 255
          - type: 'null'
          description: 'Makes a retry safe: the same key and body get the first reply again.'
          title: Idempotency-Key
        description: 'Makes a retry safe: the same key and body get the first reply again.'
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/SessionRequest'
            example:
              predictor_id: wine
      responses:
        '201':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Session'
              example:
                id: se_94f241c806f9967158354c4a
                predictor_id: pr_6c2bad77097208dfeac9a294
                created_at: '2026-12-20T02:26:44.990Z'
                epsilon: 0.05
                set_rule: bb
                cap: 20
                delta: 0.01
                guarantee: If new rows are exchangeable with the training rows and their true labels are
                  among the predictor's, a set misses the true label with probability at most 0.05.
                pending: 0
                drift:
                  alarm: false
                  alarm_at: null
                  log10_martingale: 0.0
                count: 0
                average: null
                capped_average: null
                error_rate: null
                bounds:
                  hoeffding: null
                  chernoff: null
                iterated_logarithm_envelope: null
                truncated_average: null
                truncated_bound: null
                groups: []
        '401':
          description: The API key is absent or unknown.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The key may not do this, or the request came from a foreign host or page.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Nothing has that id or name.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: The request conflicts with what is stored.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '413':
          description: The request is too large.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request or its data is wrong.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: 'The service is busy, or the key is over its rate: retry after `Retry-After` seconds.'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database, the disk or a stored file cannot be used just now.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - apiKey: []
      - {}
    get:
      tags:
      - sessions
      summary: List Sessions
      description: The sessions, newest first.
      operationId: list_sessions
      parameters:
      - name: offset
        in: query
        required: false
        schema:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          description: How many to skip.
          default: 0
          title: Offset
        description: How many to skip.
      - name: limit
        in: query
        required: false
        schema:
          type: integer
          maximum: 10000
          minimum: 1
          description: How many to return at most.
          default: 100
          title: Limit
        description: How many to return at most.
      - name: predictor_id
        in: query
        required: false
        schema:
          anyOf:
          - type: string
          - type: 'null'
          description: Only this predictor's sessions.
          title: Predictor Id
        description: Only this predictor's sessions.
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SessionPage'
              example:
                items:
                - id: se_94f241c806f9967158354c4a
                  predictor_id: pr_6c2bad77097208dfeac9a294
                  created_at: '2026-12-20T02:26:44.990Z'
                  epsilon: 0.05
                  set_rule: bb
                  cap: 20
                  delta: 0.01
                  guarantee: If new rows are exchangeable with the training rows and their true labels
                    are among the predictor's, a set misses the true label with probability at most 0.05.
                  pending: 0
                  drift:
                    alarm: false
                    alarm_at: null
                    log10_martingale: -0.1417
                  count: 2
                  average: 0.07339
                  capped_average: 0.07339
                  error_rate: 0.0
                  bounds:
                    hoeffding: 22.46
                    chernoff: 17.71
                  iterated_logarithm_envelope: null
                  truncated_average: 0.07339
                  truncated_bound: 2.352
                  groups: []
                total: 1
        '401':
          description: The API key is absent or unknown.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The key may not do this, or the request came from a foreign host or page.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Nothing has that id or name.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: The request conflicts with what is stored.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request or its data is wrong.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: 'The service is busy, or the key is over its rate: retry after `Retry-After` seconds.'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database, the disk or a stored file cannot be used just now.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - apiKey: []
      - {}
  /v1/sessions/{session_id}:
    get:
      tags:
      - sessions
      summary: Get Session
      description: A session's running figures, their bounds, and its drift alarm.
      operationId: get_session
      parameters:
      - name: session_id
        in: path
        required: true
        schema:
          type: string
          title: Session Id
        example: se_94f241c806f9967158354c4a
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Session'
              example:
                id: se_94f241c806f9967158354c4a
                predictor_id: pr_6c2bad77097208dfeac9a294
                created_at: '2026-12-20T02:26:44.990Z'
                epsilon: 0.05
                set_rule: bb
                cap: 20
                delta: 0.01
                guarantee: If new rows are exchangeable with the training rows and their true labels are
                  among the predictor's, a set misses the true label with probability at most 0.05.
                pending: 0
                drift:
                  alarm: false
                  alarm_at: null
                  log10_martingale: -0.1417
                count: 2
                average: 0.07339
                capped_average: 0.07339
                error_rate: 0.0
                bounds:
                  hoeffding: 22.46
                  chernoff: 17.71
                iterated_logarithm_envelope: null
                truncated_average: 0.07339
                truncated_bound: 2.352
                groups: []
        '401':
          description: The API key is absent or unknown.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The key may not do this, or the request came from a foreign host or page.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Nothing has that id or name.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: The request conflicts with what is stored.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request or its data is wrong.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: 'The service is busy, or the key is over its rate: retry after `Retry-After` seconds.'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database, the disk or a stored file cannot be used just now.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - apiKey: []
      - {}
    delete:
      tags:
      - sessions
      summary: Delete Session
      description: Delete a session with all its steps.
      operationId: delete_session
      parameters:
      - name: session_id
        in: path
        required: true
        schema:
          type: string
          title: Session Id
        example: se_94f241c806f9967158354c4a
      responses:
        '204':
          description: Successful Response
        '401':
          description: The API key is absent or unknown.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The key may not do this, or the request came from a foreign host or page.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Nothing has that id or name.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: The request conflicts with what is stored.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request or its data is wrong.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: 'The service is busy, or the key is over its rate: retry after `Retry-After` seconds.'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database, the disk or a stored file cannot be used just now.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - apiKey: []
      - {}
  /v1/sessions/{session_id}/steps:
    post:
      tags:
      - sessions
      summary: Add Steps
      description: 'Predict rows whose labels will come later. Each gets a step number, counted from 1.


        With a `policy`, each also gets a `decision`. Act on the `proposal` only if that is `automatic`.'
      operationId: add_steps
      parameters:
      - name: session_id
        in: path
        required: true
        schema:
          type: string
          title: Session Id
        example: se_94f241c806f9967158354c4a
      - name: Idempotency-Key
        in: header
        required: false
        schema:
          anyOf:
          - type: string
            maxLength: 255
          - type: 'null'
          description: 'Makes a retry safe: the same key and body get the first reply again.'
          title: Idempotency-Key
        description: 'Makes a retry safe: the same key and body get the first reply again.'
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/RowsRequest'
            example:
              rows:
              - alcohol: 13.7
                proline: 1100
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/IssuedSteps'
              example:
                steps:
                - step: 1
                  e_values:
                    class_0: 0.082
                    class_1: 23.89
                    class_2: 11.49
                  prediction_set:
                  - class_0
                  - class_2
                  label: class_0
                  e_confidence: 11.49
                  e_credibility: 0.082
                  grade: strong
                session:
                  id: se_94f241c806f9967158354c4a
                  predictor_id: pr_6c2bad77097208dfeac9a294
                  created_at: '2026-12-20T02:26:44.990Z'
                  epsilon: 0.05
                  set_rule: bb
                  cap: 20
                  delta: 0.01
                  guarantee: If new rows are exchangeable with the training rows and their true labels
                    are among the predictor's, a set misses the true label with probability at most 0.05.
                  pending: 1
                  drift:
                    alarm: false
                    alarm_at: null
                    log10_martingale: 0.0
                  count: 0
                  average: null
                  capped_average: null
                  error_rate: null
                  bounds:
                    hoeffding: null
                    chernoff: null
                  iterated_logarithm_envelope: null
                  truncated_average: null
                  truncated_bound: null
                  groups: []
                warnings: []
        '401':
          description: The API key is absent or unknown.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The key may not do this, or the request came from a foreign host or page.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Nothing has that id or name.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: The request conflicts with what is stored.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '413':
          description: The request is too large.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request or its data is wrong.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: 'The service is busy, or the key is over its rate: retry after `Retry-After` seconds.'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database, the disk or a stored file cannot be used just now.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - apiKey: []
      - {}
    get:
      tags:
      - sessions
      summary: List Steps
      description: 'The audit record: each step''s row, prediction, decision and label, and who gave that.


        `Accept: text/csv` gives a table, of all such steps unless there is a `limit`.'
      operationId: list_steps
      parameters:
      - name: session_id
        in: path
        required: true
        schema:
          type: string
          title: Session Id
        example: se_94f241c806f9967158354c4a
      - name: offset
        in: query
        required: false
        schema:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          description: How many to skip.
          default: 0
          title: Offset
        description: How many to skip.
      - name: limit
        in: query
        required: false
        schema:
          type: integer
          maximum: 10000
          minimum: 1
          description: How many to return at most.
          default: 100
          title: Limit
        description: How many to return at most.
      - name: id
        in: query
        required: false
        schema:
          anyOf:
          - type: string
          - type: 'null'
          description: Only the step whose row has this id.
          title: Id
        description: Only the step whose row has this id.
      - name: decision
        in: query
        required: false
        schema:
          anyOf:
          - enum:
            - automatic
            - audit
            - review
            type: string
          - type: 'null'
          description: Only those so decided.
          title: Decision
        description: Only those so decided.
      - name: waiting
        in: query
        required: false
        schema:
          anyOf:
          - type: boolean
          - type: 'null'
          description: Only those that wait for a person, or only the others.
          title: Waiting
        description: Only those that wait for a person, or only the others.
      - name: explain
        in: query
        required: false
        schema:
          type: boolean
          description: Add each row's `reasons`. It takes milliseconds a row, and at most 1,000 rows.
          default: false
          title: Explain
        description: Add each row's `reasons`. It takes milliseconds a row, and at most 1,000 rows.
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/StepPage'
              example:
                items:
                - step: 1
                  issued_at: '2026-12-20T02:26:45.000Z'
                  row:
                    alcohol: 13.7
                    proline: 1100
                  prediction:
                    e_values:
                      class_0: 0.082
                      class_1: 23.89
                      class_2: 11.49
                    prediction_set:
                    - class_0
                    - class_2
                    label: class_0
                    e_confidence: 11.49
                    e_credibility: 0.082
                    grade: strong
                  label: class_0
                  labelled_at: '2026-12-20T02:26:45.010Z'
                  count: 1
                  e_value: 0.082
                  fold_e_values:
                  - 0.0693
                  - 0.06949
                  - 0.1115
                  - 0.09738
                  - 0.06236
                total: 2
            text/csv:
              schema:
                type: string
        '401':
          description: The API key is absent or unknown.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The key may not do this, or the request came from a foreign host or page.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Nothing has that id or name.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: The request conflicts with what is stored.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request or its data is wrong.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: 'The service is busy, or the key is over its rate: retry after `Retry-After` seconds.'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database, the disk or a stored file cannot be used just now.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - apiKey: []
      - {}
  /v1/sessions/{session_id}/observations:
    post:
      tags:
      - sessions
      summary: Add Observations
      description: 'For each labelled row in turn, predict it and then record its label.


        Send rows in the order in which they occurred. Rows sorted by label look like drift.'
      operationId: add_observations
      parameters:
      - name: session_id
        in: path
        required: true
        schema:
          type: string
          title: Session Id
        example: se_94f241c806f9967158354c4a
      - name: Idempotency-Key
        in: header
        required: false
        schema:
          anyOf:
          - type: string
            maxLength: 255
          - type: 'null'
          description: 'Makes a retry safe: the same key and body get the first reply again.'
          title: Idempotency-Key
        description: 'Makes a retry safe: the same key and body get the first reply again.'
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/RowsRequest'
            example:
              rows:
              - alcohol: 11.45
                proline: 625
                cultivar: class_1
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ObservedSteps'
              example:
                steps:
                - step: 2
                  e_values:
                    class_0: 25.54
                    class_1: 0.06478
                    class_2: 14.73
                  prediction_set:
                  - class_1
                  - class_2
                  label: class_1
                  e_confidence: 14.73
                  e_credibility: 0.06478
                  grade: strong
                  e_value: 0.06478
                session:
                  id: se_94f241c806f9967158354c4a
                  predictor_id: pr_6c2bad77097208dfeac9a294
                  created_at: '2026-12-20T02:26:44.990Z'
                  epsilon: 0.05
                  set_rule: bb
                  cap: 20
                  delta: 0.01
                  guarantee: If new rows are exchangeable with the training rows and their true labels
                    are among the predictor's, a set misses the true label with probability at most 0.05.
                  pending: 0
                  drift:
                    alarm: false
                    alarm_at: null
                    log10_martingale: -0.1417
                  count: 2
                  average: 0.07339
                  capped_average: 0.07339
                  error_rate: 0.0
                  bounds:
                    hoeffding: 22.46
                    chernoff: 17.71
                  iterated_logarithm_envelope: null
                  truncated_average: 0.07339
                  truncated_bound: 2.352
                  groups: []
                warnings: []
        '401':
          description: The API key is absent or unknown.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The key may not do this, or the request came from a foreign host or page.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Nothing has that id or name.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: The request conflicts with what is stored.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '413':
          description: The request is too large.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request or its data is wrong.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: 'The service is busy, or the key is over its rate: retry after `Retry-After` seconds.'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database, the disk or a stored file cannot be used just now.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - apiKey: []
      - {}
  /v1/sessions/{session_id}/report:
    get:
      tags:
      - sessions
      summary: Get Report
      description: 'A deciding session''s figures for each period, by when its steps were issued.


        `Accept: text/csv` gives a table.'
      operationId: get_report
      parameters:
      - name: session_id
        in: path
        required: true
        schema:
          type: string
          title: Session Id
        example: se_94f241c806f9967158354c4a
      - name: by
        in: query
        required: false
        schema:
          enum:
          - day
          - week
          - month
          type: string
          description: In UTC. A week begins on Monday.
          default: day
          title: By
        description: In UTC. A week begins on Monday.
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Report'
              example:
                by: day
                guarantee: On any sequence of rows, with probability at least 0.9 over the draws for audits,
                  the number of accepted steps that are wrong lies from wrong_at_least to wrong_at_most
                  at all times, if the reviewers' labels are the truth. Each lane, protected label and
                  period has such a chance of its own. If the rows from the start to the next pause, and
                  the training rows with them, are independent draws from one source, then with probability
                  at least 0.9, under every threshold used in that time, an accepted row is wrong with
                  probability at most 0.1. Under drift this does not hold, and a pause does not undo the
                  errors before it.
                items:
                - start: '2026-12-25'
                  mean_set_size: 1.424
                  steps: 99
                  waiting: 31
                  accepted: 88
                  audited: 21
                  audits_waiting: 20
                  found_wrong: 1
                  wrong_at_least: 1
                  wrong_at_most: 88
                  verdict: cannot_tell
                  lanes:
                    all:
                      accepted: 88
                      audited: 21
                      audits_waiting: 20
                      found_wrong: 1
                      wrong_at_least: 1
                      wrong_at_most: 88
                      verdict: cannot_tell
                  protected_labels: {}
                total: 1
            text/csv:
              schema:
                type: string
        '401':
          description: The API key is absent or unknown.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The key may not do this, or the request came from a foreign host or page.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Nothing has that id or name.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: The request conflicts with what is stored.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request or its data is wrong.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: 'The service is busy, or the key is over its rate: retry after `Retry-After` seconds.'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database, the disk or a stored file cannot be used just now.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - apiKey: []
      - {}
  /v1/sessions/{session_id}/events:
    get:
      tags:
      - sessions
      summary: List Events
      description: Each opening, new threshold, pause and alarm, oldest first.
      operationId: list_events
      parameters:
      - name: session_id
        in: path
        required: true
        schema:
          type: string
          title: Session Id
        example: se_94f241c806f9967158354c4a
      - name: offset
        in: query
        required: false
        schema:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          description: How many to skip.
          default: 0
          title: Offset
        description: How many to skip.
      - name: limit
        in: query
        required: false
        schema:
          type: integer
          maximum: 10000
          minimum: 1
          description: How many to return at most.
          default: 1000
          title: Limit
        description: How many to return at most.
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/EventPage'
              example:
                items:
                - id: se_94f241c806f9967158354c4a_1
                  number: 1
                  type: opened
                  step: 0
                  steps_issued: 0
                  detail: The predictor's 282 calibration rows showed that steps can be settled alone.
                  thresholds:
                    all: 0.6986
                  time: '2026-12-25T04:17:27.101Z'
                total: 1
        '401':
          description: The API key is absent or unknown.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The key may not do this, or the request came from a foreign host or page.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Nothing has that id or name.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: The request conflicts with what is stored.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request or its data is wrong.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: 'The service is busy, or the key is over its rate: retry after `Retry-After` seconds.'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database, the disk or a stored file cannot be used just now.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - apiKey: []
      - {}
  /v1/sessions/{session_id}/steps/{step}:
    delete:
      tags:
      - sessions
      summary: Erase Step
      description: 'Erase a step''s row, id and label. Its prediction, its e-values and every figure stay.


        No later answer changes, except that a full predictor''s bag drops the row. A step that had no

        label yet can never take one.'
      operationId: erase_step
      parameters:
      - name: session_id
        in: path
        required: true
        schema:
          type: string
          title: Session Id
        example: se_94f241c806f9967158354c4a
      - name: step
        in: path
        required: true
        schema:
          type: integer
          title: Step
        example: 1
      responses:
        '204':
          description: Successful Response
        '401':
          description: The API key is absent or unknown.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The key may not do this, or the request came from a foreign host or page.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Nothing has that id or name.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: The request conflicts with what is stored.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request or its data is wrong.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: 'The service is busy, or the key is over its rate: retry after `Retry-After` seconds.'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database, the disk or a stored file cannot be used just now.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - apiKey: []
      - {}
  /v1/sessions/{session_id}/history:
    get:
      tags:
      - sessions
      summary: Get History
      description: The running figures after each label, paged or thinned for a chart.
      operationId: get_history
      parameters:
      - name: session_id
        in: path
        required: true
        schema:
          type: string
          title: Session Id
        example: se_94f241c806f9967158354c4a
      - name: offset
        in: query
        required: false
        schema:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          description: How many to skip.
          default: 0
          title: Offset
        description: How many to skip.
      - name: limit
        in: query
        required: false
        schema:
          type: integer
          maximum: 10000
          minimum: 1
          description: How many to return at most.
          default: 1000
          title: Limit
        description: How many to return at most.
      - name: points
        in: query
        required: false
        schema:
          anyOf:
          - type: integer
            maximum: 10000
            minimum: 1
          - type: 'null'
          description: In place of a page, this many points spread over all.
          title: Points
        description: In place of a page, this many points spread over all.
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/History'
              example:
                items:
                - count: 1
                  step: 1
                  e_value: 0.082
                  average: 0.082
                  capped_average: 0.082
                  error_rate: 0.0
                  log10_martingale: -0.07574
                  bounds:
                    hoeffding: 31.35
                    chernoff: 20
                  alarm: false
                total: 2
        '401':
          description: The API key is absent or unknown.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The key may not do this, or the request came from a foreign host or page.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Nothing has that id or name.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: The request conflicts with what is stored.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request or its data is wrong.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: 'The service is busy, or the key is over its rate: retry after `Retry-After` seconds.'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database, the disk or a stored file cannot be used just now.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - apiKey: []
      - {}
  /v1/sessions/{session_id}/dataset:
    post:
      tags:
      - sessions
      summary: Create Session Dataset
      description: 'Turn the labelled rows into a dataset, to fit a predictor of your own choosing on.


        With a `policy` it takes only the sampled steps, since the other labels are of the hard rows.

        `refit` uses them all.'
      operationId: create_session_dataset
      parameters:
      - name: session_id
        in: path
        required: true
        schema:
          type: string
          title: Session Id
        example: se_94f241c806f9967158354c4a
      requestBody:
        content:
          application/json:
            schema:
              anyOf:
              - $ref: '#/components/schemas/SessionDatasetRequest'
              - type: 'null'
              title: Body
            example:
              after: 0
      responses:
        '201':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Dataset'
              example:
                id: ds_5ef38976b6ab6e209744f66d
                name: session se_94f241c806f9967158354c4a
                created_at: '2026-12-20T02:26:45.085Z'
                row_count: 2
                byte_count: 106
                columns:
                - name: alcohol
                  type: number
                  missing: 0
                  distinct: 2
                  left_out: null
                - name: proline
                  type: number
                  missing: 0
                  distinct: 2
                  left_out: null
                - name: cultivar
                  type: category
                  missing: 0
                  distinct: 2
                  left_out: null
                read_as:
                  format: jsonl
                  encoding: utf-8
                  compression: null
                  decimal: .
                  date_order: null
                warnings: []
                sha256: 72573f9079c46891f4e6b09eac3f2089e91cf1dfd3eef35926e68920ac628639
        '401':
          description: The API key is absent or unknown.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The key may not do this, or the request came from a foreign host or page.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Nothing has that id or name.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: The request conflicts with what is stored.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '413':
          description: The request is too large.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request or its data is wrong.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: 'The service is busy, or the key is over its rate: retry after `Retry-After` seconds.'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database, the disk or a stored file cannot be used just now.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - apiKey: []
      - {}
  /v1/sessions/{session_id}/queue:
    get:
      tags:
      - sessions
      summary: Get Queue
      description: The steps that wait for a person, oldest first. It does not say which are audits.
      operationId: get_queue
      parameters:
      - name: session_id
        in: path
        required: true
        schema:
          type: string
          title: Session Id
        example: se_94f241c806f9967158354c4a
      - name: offset
        in: query
        required: false
        schema:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          description: How many to skip.
          default: 0
          title: Offset
        description: How many to skip.
      - name: limit
        in: query
        required: false
        schema:
          type: integer
          maximum: 10000
          minimum: 1
          description: How many to return at most.
          default: 100
          title: Limit
        description: How many to return at most.
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Queue'
              example:
                session_id: se_94f241c806f9967158354c4a
                items:
                - step: 2
                  issued_at: '2026-12-25T04:17:27.115Z'
                  row:
                    mean_radius: 11.33
                    worst_concavity: 0.004955
                  prediction:
                    e_values:
                      benign: 0.003512
                      malignant: 118.5
                    prediction_set:
                    - benign
                    label: benign
                    e_confidence: 118.5
                    e_credibility: 0.003512
                    grade: decisive
                  claimed_by: null
                  claimed_until: null
                  proposal: benign
                total: 32
                label_column: diagnosis
                output_columns: []
        '401':
          description: The API key is absent or unknown.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The key may not do this, or the request came from a foreign host or page.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Nothing has that id or name.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: The request conflicts with what is stored.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request or its data is wrong.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: 'The service is busy, or the key is over its rate: retry after `Retry-After` seconds.'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database, the disk or a stored file cannot be used just now.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - apiKey: []
      - {}
  /v1/sessions/{session_id}/claims:
    post:
      tags:
      - sessions
      summary: Claim Steps
      description: 'Lend the oldest waiting steps that nobody has, so that no two people get one case.


        A step that has no label by its `claimed_until` can be lent again.'
      operationId: claim_steps
      parameters:
      - name: session_id
        in: path
        required: true
        schema:
          type: string
          title: Session Id
        example: se_94f241c806f9967158354c4a
      - name: Idempotency-Key
        in: header
        required: false
        schema:
          anyOf:
          - type: string
            maxLength: 255
          - type: 'null'
          description: 'Makes a retry safe: the same key and body get the first reply again.'
          title: Idempotency-Key
        description: 'Makes a retry safe: the same key and body get the first reply again.'
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ClaimRequest'
            example:
              reviewer: desk-2
              count: 1
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Queue'
              example:
                session_id: se_94f241c806f9967158354c4a
                items:
                - step: 2
                  issued_at: '2026-12-25T04:17:27.115Z'
                  row:
                    mean_radius: 11.33
                    worst_concavity: 0.004955
                  prediction:
                    e_values:
                      benign: 0.003512
                      malignant: 118.5
                    prediction_set:
                    - benign
                    label: benign
                    e_confidence: 118.5
                    e_credibility: 0.003512
                    grade: decisive
                  claimed_by: desk-2
                  claimed_until: '2026-12-25T04:27:27.137Z'
                  proposal: benign
                total: 32
                label_column: diagnosis
                output_columns: []
        '401':
          description: The API key is absent or unknown.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The key may not do this, or the request came from a foreign host or page.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Nothing has that id or name.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: The request conflicts with what is stored.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '413':
          description: The request is too large.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request or its data is wrong.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: 'The service is busy, or the key is over its rate: retry after `Retry-After` seconds.'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database, the disk or a stored file cannot be used just now.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - apiKey: []
      - {}
  /v1/sessions/{session_id}/labels:
    post:
      tags:
      - sessions
      summary: Add Labels
      description: 'Record the true labels of earlier steps: all of them or none, in step order.


        The same label again for a step changes nothing. Another label is a 409. Ids that no step has

        are left out and reported. Where no label fits, send `none of these`, which counts as wrong.'
      operationId: add_labels
      parameters:
      - name: session_id
        in: path
        required: true
        schema:
          type: string
          title: Session Id
        example: se_94f241c806f9967158354c4a
      - name: Idempotency-Key
        in: header
        required: false
        schema:
          anyOf:
          - type: string
            maxLength: 255
          - type: 'null'
          description: 'Makes a retry safe: the same key and body get the first reply again.'
          title: Idempotency-Key
        description: 'Makes a retry safe: the same key and body get the first reply again.'
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/LabelsRequest'
            example:
              labels:
              - step: 1
                label: class_0
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/LabelledSteps'
              example:
                steps:
                - step: 1
                  e_value: 0.082
                session:
                  id: se_94f241c806f9967158354c4a
                  predictor_id: pr_6c2bad77097208dfeac9a294
                  created_at: '2026-12-20T02:26:44.990Z'
                  epsilon: 0.05
                  set_rule: bb
                  cap: 20
                  delta: 0.01
                  guarantee: If new rows are exchangeable with the training rows and their true labels
                    are among the predictor's, a set misses the true label with probability at most 0.05.
                  pending: 0
                  drift:
                    alarm: false
                    alarm_at: null
                    log10_martingale: -0.07574
                  count: 1
                  average: 0.082
                  capped_average: 0.082
                  error_rate: 0.0
                  bounds:
                    hoeffding: 31.35
                    chernoff: 20
                  iterated_logarithm_envelope: null
                  truncated_average: 0.082
                  truncated_bound: 2.517
                  groups: []
                warnings: []
        '401':
          description: The API key is absent or unknown.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The key may not do this, or the request came from a foreign host or page.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Nothing has that id or name.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: The request conflicts with what is stored.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '413':
          description: The request is too large.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request or its data is wrong.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: 'The service is busy, or the key is over its rate: retry after `Retry-After` seconds.'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database, the disk or a stored file cannot be used just now.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - apiKey: []
      - {}
  /v1/sessions/{session_id}/steps/{step}/label:
    put:
      tags:
      - sessions
      summary: Correct Label
      description: 'Replace a step''s label. Every figure is then as if this one had come in its place.


        Answers and decisions that were issued stand, as do pauses and looks that took place. The step

        keeps the old label, with who changed it and when.'
      operationId: correct_label
      parameters:
      - name: session_id
        in: path
        required: true
        schema:
          type: string
          title: Session Id
        example: se_94f241c806f9967158354c4a
      - name: step
        in: path
        required: true
        schema:
          type: integer
          title: Step
        example: 2
      - name: Idempotency-Key
        in: header
        required: false
        schema:
          anyOf:
          - type: string
            maxLength: 255
          - type: 'null'
          description: 'Makes a retry safe: the same key and body get the first reply again.'
          title: Idempotency-Key
        description: 'Makes a retry safe: the same key and body get the first reply again.'
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CorrectionRequest'
            example:
              label: malignant
              reviewer: desk-2
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/LabelledSteps'
              example:
                steps:
                - step: 2
                  e_value: 118.5
                  counted: true
                session:
                  id: se_94f241c806f9967158354c4a
                  predictor_id: pr_1d72f2d7a64f62ffc7762ec4
                  created_at: '2026-12-25T04:17:27.103Z'
                  name: null
                  private: false
                  epsilon: 0.05
                  set_rule: bb
                  cap: 20
                  delta: 0.01
                  seed: 1
                  guarantee: If new rows are exchangeable with the training rows and their true labels
                    are among the predictor's, and whether and when a label arrives does not depend on
                    the row, its label or its prediction, a set misses the true label with probability
                    at most 0.05. With a policy, only the labels of the sampled steps count in this.
                  policy:
                    false_discovery_rate: 0.1
                    standing: true
                    delta: 0.1
                    never_labels: []
                    rates: null
                    miss_rates: null
                    tolerance: null
                    audit_rate: 0.2
                    probation: false
                  automation:
                    open: true
                    thresholds:
                      all: 0.6986
                    steps: 99
                    waiting: 31
                    accepted: 88
                    audited: 21
                    audits_waiting: 20
                    found_wrong: 1
                    wrong_at_least: 1
                    wrong_at_most: 88
                    verdict: cannot_tell
                    lanes:
                      all:
                        accepted: 88
                        audited: 21
                        audits_waiting: 20
                        found_wrong: 1
                        wrong_at_least: 1
                        wrong_at_most: 88
                        verdict: cannot_tell
                    protected_labels: {}
                    pauses: 0
                    next_look:
                      needs: 200
                      labelled: 1
                    guarantee: On any sequence of rows, with probability at least 0.9 over the draws for
                      audits, the number of accepted steps that are wrong lies from wrong_at_least to
                      wrong_at_most at all times, if the reviewers' labels are the truth. Each lane, protected
                      label and period has such a chance of its own. If the rows from the start to the
                      next pause, and the training rows with them, are independent draws from one source,
                      then with probability at least 0.9, under every threshold used in that time, an
                      accepted row is wrong with probability at most 0.1. Under drift this does not hold,
                      and a pause does not undo the errors before it.
                  id_column: null
                  steps_waiting: null
                  threshold: null
                  error_bound: null
                  repeats: null
                  pending: 31
                  drift:
                    alarm: false
                    alarm_at: null
                    withdrawn_at: null
                    log10_martingale: 0.7878
                  input_drift:
                    alarm: false
                    alarm_at: null
                    log10_martingale: -0.422
                  count: 1
                  average: 118.5
                  capped_average: 20.0
                  error_rate: 1.0
                  bounds:
                    hoeffding: 31.35
                    chernoff: 20
                  iterated_logarithm_envelope: null
                  truncated_average: 1.0
                  truncated_bound: 2.517
                  warnings:
                  - code: audits_waiting
                    detail: 20 audits wait for labels. Until they have them, their errors cannot pause
                      the session, and its bound counts each as wrong. Work through its queue.
                  groups: []
                warnings:
                - code: audits_waiting
                  detail: 20 audits wait for labels. Until they have them, their errors cannot pause the
                    session, and its bound counts each as wrong. Work through its queue.
        '401':
          description: The API key is absent or unknown.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The key may not do this, or the request came from a foreign host or page.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: Nothing has that id or name.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: The request conflicts with what is stored.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '413':
          description: The request is too large.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: The request or its data is wrong.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: 'The service is busy, or the key is over its rate: retry after `Retry-After` seconds.'
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database, the disk or a stored file cannot be used just now.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      security:
      - apiKey: []
      - {}
  /healthz:
    get:
      tags:
      - operations
      summary: Check Alive
      description: Whether the process is alive. It touches nothing else.
      operationId: check_alive
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Health'
              example:
                status: ok
        '403':
          description: The key may not do this, or the request came from a foreign host or page.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database, the disk or a stored file cannot be used just now.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /readyz:
    get:
      tags:
      - operations
      summary: Check Ready
      description: 'Whether it can serve and fit: code compiled, storage writable, a fit worker alive.'
      operationId: check_ready
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Health'
              example:
                status: ok
        '403':
          description: The key may not do this, or the request came from a foreign host or page.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database, the disk or a stored file cannot be used just now.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /readyz/serving:
    get:
      tags:
      - operations
      summary: Check Serving
      description: 'For a load balancer: whether it can predict, even with the database or the workers
        away.'
      operationId: check_serving
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Health'
              example:
                status: ok
        '403':
          description: The key may not do this, or the request came from a foreign host or page.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database, the disk or a stored file cannot be used just now.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /metrics:
    get:
      tags:
      - operations
      summary: Get Metrics
      description: Prometheus metrics, summed over this server's worker processes.
      operationId: get_metrics
      responses:
        '200':
          description: Successful Response
          content:
            text/plain:
              schema:
                type: string
              example: '# HELP epredict_requests_total Requests answered.

                # TYPE epredict_requests_total counter

                epredict_requests_total{method="GET",route="/readyz",status="503"} 12.0

                '
        '403':
          description: The key may not do this, or the request came from a foreign host or page.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The database, the disk or a stored file cannot be used just now.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /v2:
    get:
      tags:
      - open inference protocol
      summary: Get Server Metadata
      description: The server's name and version, and the protocol extensions that it has.
      operationId: get_server_metadata
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ServerMetadata'
              example:
                name: epredict
                version: 0.1.0
                extensions:
                - binary_tensor_data
        '403':
          description: The key may not do this, or the request came from a foreign host or page.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InferenceError'
        '503':
          description: The database, the disk or a stored file cannot be used just now.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InferenceError'
  /v2/health/live:
    get:
      tags:
      - open inference protocol
      summary: Check Server Live
      description: The protocol's form of `/healthz`.
      operationId: check_server_live
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ServerLive'
              example:
                live: true
        '403':
          description: The key may not do this, or the request came from a foreign host or page.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InferenceError'
        '503':
          description: The database, the disk or a stored file cannot be used just now.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InferenceError'
  /v2/health/ready:
    get:
      tags:
      - open inference protocol
      summary: Check Server Ready
      description: The protocol's form of `/readyz`.
      operationId: check_server_ready
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ServerReady'
              example:
                ready: true
        '403':
          description: The key may not do this, or the request came from a foreign host or page.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InferenceError'
        '503':
          description: The database, the disk or a stored file cannot be used just now.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InferenceError'
  /v2/models/{name}/ready:
    get:
      tags:
      - open inference protocol
      summary: Check Model Ready
      description: Whether the predictor with this name or id can answer.
      operationId: check_model_ready
      parameters:
      - name: name
        in: path
        required: true
        schema:
          type: string
          title: Name
        example: wine
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ModelReady'
              example:
                name: wine
                ready: true
        '400':
          description: The request or its data is wrong.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InferenceError'
        '401':
          description: The API key is absent or unknown.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InferenceError'
        '403':
          description: The key may not do this, or the request came from a foreign host or page.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InferenceError'
        '404':
          description: Nothing has that id or name.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InferenceError'
        '409':
          description: The request conflicts with what is stored.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InferenceError'
        '429':
          description: 'The service is busy, or the key is over its rate: retry after `Retry-After` seconds.'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InferenceError'
        '503':
          description: The database, the disk or a stored file cannot be used just now.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InferenceError'
      security:
      - apiKey: []
      - {}
  /v2/models/{name}:
    get:
      tags:
      - open inference protocol
      summary: Get Model Metadata
      description: A predictor's input columns, in order, and its outputs.
      operationId: get_model_metadata
      parameters:
      - name: name
        in: path
        required: true
        schema:
          type: string
          title: Name
        example: wine
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ModelMetadata'
              example:
                name: wine
                versions:
                - pr_6c2bad77097208dfeac9a294
                platform: epredict
                labels:
                - class_0
                - class_1
                - class_2
                inputs:
                - name: alcohol
                  datatype: FP64
                  shape:
                  - -1
                - name: proline
                  datatype: FP64
                  shape:
                  - -1
                outputs:
                - name: e_values
                  datatype: FP64
                  shape:
                  - -1
                  - 3
                - name: prediction_set
                  datatype: BOOL
                  shape:
                  - -1
                  - 3
                - name: label
                  datatype: BYTES
                  shape:
                  - -1
        '400':
          description: The request or its data is wrong.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InferenceError'
        '401':
          description: The API key is absent or unknown.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InferenceError'
        '403':
          description: The key may not do this, or the request came from a foreign host or page.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InferenceError'
        '404':
          description: Nothing has that id or name.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InferenceError'
        '409':
          description: The request conflicts with what is stored.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InferenceError'
        '429':
          description: 'The service is busy, or the key is over its rate: retry after `Retry-After` seconds.'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InferenceError'
        '503':
          description: The database, the disk or a stored file cannot be used just now.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InferenceError'
      security:
      - apiKey: []
      - {}
  /v2/models/{name}/infer:
    post:
      tags:
      - open inference protocol
      summary: Infer
      description: 'Predict from one `features` tensor in the predictor''s feature order, or one for each
        column.


        Tensors may be JSON or binary, and NaN is a missing value. The outputs are `e_values` and

        `prediction_set` (rows × labels, in the predictor''s label order) and `label`. For regression

        they are `value`, `interval` (rows × 2) and `e_values` (rows × candidates). An unbounded end is

        null in JSON and infinite in binary.'
      operationId: infer
      parameters:
      - name: name
        in: path
        required: true
        schema:
          type: string
          title: Name
        example: wine
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InferReply'
              example:
                model_name: wine
                model_version: pr_6c2bad77097208dfeac9a294
                parameters:
                  epsilon: 0.05
                  set_rule: bb
                  guarantee: If new rows are exchangeable with the training rows and their true labels
                    are among the predictor's, a set misses the true label with probability at most 0.05.
                outputs:
                - name: e_values
                  datatype: FP64
                  shape:
                  - 1
                  - 3
                  data:
                  - 0.082
                  - 23.89
                  - 11.49
                - name: prediction_set
                  datatype: BOOL
                  shape:
                  - 1
                  - 3
                  data:
                  - true
                  - false
                  - true
                - name: label
                  datatype: BYTES
                  shape:
                  - 1
                  data:
                  - class_0
        '400':
          description: The request or its data is wrong.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InferenceError'
        '401':
          description: The API key is absent or unknown.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InferenceError'
        '403':
          description: The key may not do this, or the request came from a foreign host or page.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InferenceError'
        '404':
          description: Nothing has that id or name.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InferenceError'
        '409':
          description: The request conflicts with what is stored.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InferenceError'
        '413':
          description: The request is too large.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InferenceError'
        '429':
          description: 'The service is busy, or the key is over its rate: retry after `Retry-After` seconds.'
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InferenceError'
        '503':
          description: The database, the disk or a stored file cannot be used just now.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InferenceError'
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/InferRequest'
            example:
              inputs:
              - name: features
                datatype: FP64
                shape:
                - 1
                - 2
                data:
                - 13.7
                - 1100
              parameters:
                epsilon: 0.05
      security:
      - apiKey: []
      - {}
components:
  schemas:
    AuditFigures:
      properties:
        accepted:
          type: integer
          title: Accepted
          description: Automatic and audited steps.
        audited:
          type: integer
          title: Audited
          description: Audits, with those that wait.
        audits_waiting:
          type: integer
          title: Audits Waiting
        found_wrong:
          type: integer
          title: Found Wrong
          description: Among the audits.
        wrong_at_least:
          type: integer
          title: Wrong At Least
        wrong_at_most:
          type: integer
          title: Wrong At Most
          description: Counts each audit that has no label as wrong.
        verdict:
          type: string
          enum:
          - within
          - over
          - cannot_tell
          title: Verdict
          description: Where those two lie beside the limit. They are far apart until many errors are
            found, so `cannot_tell` is usual.
      type: object
      required:
      - accepted
      - audited
      - audits_waiting
      - found_wrong
      - wrong_at_least
      - wrong_at_most
      - verdict
      title: AuditFigures
      description: 'How many accepted steps are wrong. For a protected label: how many truly have it,
        of those

        that were accepted as another.'
    Automation:
      properties:
        accepted:
          type: integer
          title: Accepted
          description: Automatic and audited steps.
        audited:
          type: integer
          title: Audited
          description: Audits, with those that wait.
        audits_waiting:
          type: integer
          title: Audits Waiting
        found_wrong:
          type: integer
          title: Found Wrong
          description: Among the audits.
        wrong_at_least:
          type: integer
          title: Wrong At Least
        wrong_at_most:
          type: integer
          title: Wrong At Most
          description: Counts each audit that has no label as wrong.
        verdict:
          type: string
          enum:
          - within
          - over
          - cannot_tell
          title: Verdict
          description: Where those two lie beside the limit. They are far apart until many errors are
            found, so `cannot_tell` is usual.
        steps:
          type: integer
          title: Steps
        waiting:
          type: integer
          title: Waiting
          description: Reviews and audits that have no label yet.
        lanes:
          additionalProperties:
            $ref: '#/components/schemas/AuditFigures'
          type: object
          title: Lanes
          description: By label with `rates`; otherwise `all`.
        protected_labels:
          additionalProperties:
            $ref: '#/components/schemas/AuditFigures'
          type: object
          title: Protected Labels
          description: Those of `miss_rates`.
        open:
          type: boolean
          title: Open
          description: Whether any lane has a threshold. If not, all goes to review.
        thresholds:
          additionalProperties:
            anyOf:
            - type: number
            - type: 'null'
          type: object
          title: Thresholds
          description: By lane. Null accepts nothing.
        pauses:
          type: integer
          title: Pauses
        next_look:
          $ref: '#/components/schemas/NextLook'
        guarantee:
          type: string
          title: Guarantee
      type: object
      required:
      - accepted
      - audited
      - audits_waiting
      - found_wrong
      - wrong_at_least
      - wrong_at_most
      - verdict
      - steps
      - waiting
      - lanes
      - protected_labels
      - open
      - thresholds
      - pauses
      - next_look
      - guarantee
      title: Automation
      description: What a session with a policy has settled, and how much of that is wrong.
    Bounds:
      properties:
        hoeffding:
          anyOf:
          - type: number
          - type: 'null'
          title: Hoeffding
          description: The simple ceiling, which is loose.
        chernoff:
          anyOf:
          - type: number
          - type: 'null'
          title: Chernoff
          description: 'The tighter ceiling: prefer it.'
      type: object
      required:
      - hoeffding
      - chernoff
      title: Bounds
      description: 'Ceilings for `capped_average`, for one look at a count that you chose in advance.


        If new rows are exchangeable with the training rows, chance alone takes it over a ceiling with

        probability at most `delta`. If it is over, stop trusting the sets and refit. Repeated looks

        void that promise: for those, use `drift`.'
    ClaimRequest:
      properties:
        reviewer:
          type: string
          maxLength: 200
          minLength: 1
          title: Reviewer
          description: A name for the record. It is not checked.
        count:
          type: integer
          maximum: 1000.0
          minimum: 1.0
          title: Count
          description: How many steps at most.
          default: 1
        explain:
          type: boolean
          title: Explain
          description: Add each row's `reasons`. It takes milliseconds a row, and at most 1,000 rows.
          default: false
      additionalProperties: false
      type: object
      required:
      - reviewer
      title: ClaimRequest
    Column:
      properties:
        name:
          type: string
          title: Name
        type:
          type: string
          enum:
          - number
          - category
          - date
          - text
          title: Type
        missing:
          type: integer
          title: Missing
        distinct:
          type: integer
          title: Distinct
        left_out:
          anyOf:
          - type: string
            enum:
            - id
            - text
            - constant
          - type: 'null'
          title: Left Out
          description: Why the column is not among the default features.
      type: object
      required:
      - name
      - type
      - missing
      - distinct
      - left_out
      title: Column
    ColumnHints:
      properties:
        entity_columns:
          items:
            type: string
          type: array
          title: Entity Columns
          description: Each may be the `entity_column`. The likeliest is first.
        time_columns:
          items:
            type: string
          type: array
          title: Time Columns
          description: Times by which the rows are sorted.
        text_columns:
          items:
            type: string
          type: array
          title: Text Columns
          description: Free text, for learners that read it.
      type: object
      required:
      - entity_columns
      - time_columns
      - text_columns
      title: ColumnHints
      description: Guesses, from names and simple patterns. An empty list proves nothing.
    ColumnImportance:
      properties:
        column:
          type: string
          title: Column
        loss:
          type: number
          title: Loss
          description: What shuffling it adds to the log loss, or the absolute error.
        share:
          type: number
          title: Share
          description: Of all the columns' losses that are over 0.
      type: object
      required:
      - column
      - loss
      - share
      title: ColumnImportance
      description: It is about the first fold's model. Columns that can stand in for each other split
        theirs.
    CompareRequest:
      properties:
        rows:
          anyOf:
          - items:
              additionalProperties: true
              type: object
              title: Row
            type: array
          - type: 'null'
          title: Rows
          description: Objects keyed by column name, in any order. `null` is a missing value, and extra
            keys are ignored.
        dataset_id:
          anyOf:
          - type: string
          - type: 'null'
          title: Dataset Id
          description: An uploaded file, in place of `rows`.
        epsilon:
          type: number
          exclusiveMaximum: 1.0
          minimum: 1.0e-09
          title: Epsilon
          description: The chance of a miss that you accept.
          default: 0.05
        set_rule:
          type: string
          enum:
          - bb
          - conformal
          - conformal_randomized
          title: Set Rule
          description: '`bb` keeps the labels with e < 1/epsilon. `conformal` gives smaller sets, and
            `conformal_randomized` the smallest, for an epsilon fixed in advance. Only `bb` works with
            groups that have weights.'
          default: bb
        held_out:
          type: boolean
          title: Held Out
          description: 'In place of `rows`: those kept out of the fit of the predictor in the path. Its
            dataset must still be there.'
          default: false
        other:
          type: string
          title: Other
          description: An id or a name. Neither predictor may have seen the rows.
        policy:
          anyOf:
          - $ref: '#/components/schemas/PolicySpec'
          - type: 'null'
          description: Judge by what each settles under this, and not by its answers.
      additionalProperties: false
      type: object
      required:
      - other
      title: CompareRequest
    Compared:
      properties:
        verdict:
          type: string
          enum:
          - better
          - worse
          - cannot_tell
          title: Verdict
          description: Of the candidate, beside the other.
        detail:
          type: string
          title: Detail
          description: The verdict's reason.
        row_count:
          type: integer
          title: Row Count
        entity_count:
          anyOf:
          - type: integer
          - type: 'null'
          title: Entity Count
        differences:
          additionalProperties:
            $ref: '#/components/schemas/Difference'
          type: object
          title: Differences
          description: '`accuracy` and `mean_set_size`, or `mean_absolute_error` and `mean_width`; `coverage`;
            and with a policy `accepted`, and `wrong` among those.'
        warnings:
          items:
            $ref: '#/components/schemas/Notice'
          type: array
          title: Warnings
        predictor_id:
          type: string
          title: Predictor Id
        other_id:
          type: string
          title: Other Id
      type: object
      required:
      - verdict
      - detail
      - row_count
      - entity_count
      - differences
      - warnings
      - predictor_id
      - other_id
      title: Compared
    Correction:
      properties:
        old_label:
          anyOf:
          - type: string
          - type: number
          - type: 'null'
          title: Old Label
          description: Null once the step is erased.
        corrected_by:
          anyOf:
          - type: string
          - type: 'null'
          title: Corrected By
        corrected_at:
          type: string
          title: Corrected At
      type: object
      required:
      - old_label
      - corrected_by
      - corrected_at
      title: Correction
    CorrectionRequest:
      properties:
        label:
          anyOf:
          - type: string
          - type: boolean
          - type: integer
          - type: number
          title: Label
        reviewer:
          anyOf:
          - type: string
            maxLength: 200
            minLength: 1
            description: A name for the record. It is not checked.
          - type: 'null'
          title: Reviewer
        unknown_labels:
          type: string
          enum:
          - record
          - refuse
          title: Unknown Labels
          description: A label that the predictor lacks is recorded as a miss, with a warning. `refuse`
            makes it a 422 instead, except for the answer `none of these`.
          default: record
      additionalProperties: false
      type: object
      required:
      - label
      title: CorrectionRequest
    CurvePoint:
      properties:
        alpha:
          type: number
          title: Alpha
        error_rate:
          type: number
          title: Error Rate
          description: Share of true labels with e ≥ alpha.
      type: object
      required:
      - alpha
      - error_rate
      title: CurvePoint
    Dataset:
      properties:
        id:
          type: string
          title: Id
        name:
          anyOf:
          - type: string
          - type: 'null'
          title: Name
        created_at:
          type: string
          title: Created At
        row_count:
          type: integer
          title: Row Count
        byte_count:
          type: integer
          title: Byte Count
        sha256:
          type: string
          title: Sha256
          description: Of the uploaded bytes.
        columns:
          items:
            $ref: '#/components/schemas/Column'
          type: array
          title: Columns
        read_as:
          additionalProperties: true
          type: object
          title: Read As
          description: Every decision made in reading the file. Its `requested` holds any options that
            the upload gave.
        warnings:
          items:
            $ref: '#/components/schemas/Notice'
          type: array
          title: Warnings
      type: object
      required:
      - id
      - name
      - created_at
      - row_count
      - byte_count
      - sha256
      - columns
      - read_as
      - warnings
      title: Dataset
    DatasetLabels:
      properties:
        column:
          anyOf:
          - type: string
          - type: 'null'
          title: Column
          description: The label column as the file spells it, if it has one.
        labels:
          items:
            anyOf:
            - type: string
            - type: number
            - type: 'null'
          type: array
          title: Labels
          description: Each row's label as the predictor spells it, or null. Empty with no `column`.
      type: object
      required:
      - column
      - labels
      title: DatasetLabels
    DatasetPage:
      properties:
        items:
          items:
            $ref: '#/components/schemas/Dataset'
          type: array
          title: Items
        total:
          type: integer
          title: Total
          description: How many there are on all pages.
      type: object
      required:
      - items
      - total
      title: DatasetPage
    DatasetRows:
      properties:
        rows:
          items:
            additionalProperties: true
            type: object
            title: Row
          type: array
          title: Rows
        total:
          type: integer
          title: Total
      type: object
      required:
      - rows
      - total
      title: DatasetRows
    DecisionFigures:
      properties:
        count:
          type: integer
          title: Count
        accepted_count:
          type: integer
          title: Accepted Count
        wrong_count:
          type: integer
          title: Wrong Count
          description: Among the accepted.
        accepted:
          type: number
          title: Accepted
          description: The share of these rows that is settled alone.
        wrong:
          anyOf:
          - type: number
          - type: 'null'
          title: Wrong
          description: The share of the accepted that is wrong. Null with none.
      type: object
      required:
      - count
      - accepted_count
      - wrong_count
      - accepted
      - wrong
      title: DecisionFigures
      description: With entities, the shares give each of them the same weight.
    Decisions:
      properties:
        count:
          type: integer
          title: Count
        accepted_count:
          type: integer
          title: Accepted Count
        wrong_count:
          type: integer
          title: Wrong Count
          description: Among the accepted.
        accepted:
          type: number
          title: Accepted
          description: The share of these rows that is settled alone.
        wrong:
          anyOf:
          - type: number
          - type: 'null'
          title: Wrong
          description: The share of the accepted that is wrong. Null with none.
        false_discovery_rate:
          type: number
          title: False Discovery Rate
        rates:
          additionalProperties:
            type: number
          type: object
          title: Rates
        delta:
          type: number
          title: Delta
        threshold:
          anyOf:
          - type: number
          - type: 'null'
          title: Threshold
        thresholds:
          additionalProperties:
            anyOf:
            - type: number
            - type: 'null'
          type: object
          title: Thresholds
        guarantee:
          type: string
          title: Guarantee
        warnings:
          items:
            $ref: '#/components/schemas/Notice'
          type: array
          title: Warnings
          description: Why the policy accepts nothing, if so.
        by_proposal:
          additionalProperties:
            $ref: '#/components/schemas/DecisionFigures'
          type: object
          title: By Proposal
          description: Empty for numbers.
        by_true_label:
          additionalProperties:
            $ref: '#/components/schemas/TrueLabelDecisions'
          type: object
          title: By True Label
          description: Empty for numbers.
      type: object
      required:
      - count
      - accepted_count
      - wrong_count
      - accepted
      - wrong
      - false_discovery_rate
      - guarantee
      - warnings
      - by_proposal
      - by_true_label
      title: Decisions
      description: What a policy does on these rows. The shares are measurements, and promise nothing.
    Difference:
      properties:
        candidate:
          anyOf:
          - type: number
          - type: 'null'
          title: Candidate
        other:
          anyOf:
          - type: number
          - type: 'null'
          title: Other
        difference:
          anyOf:
          - type: number
          - type: 'null'
          title: Difference
        low:
          anyOf:
          - type: number
          - type: 'null'
          title: Low
          description: With `high`, an approximate 95% interval.
        high:
          anyOf:
          - type: number
          - type: 'null'
          title: High
      type: object
      required:
      - candidate
      - other
      - difference
      - low
      - high
      title: Difference
      description: The candidate's figure less the other's. A figure is null where it has no rows to count.
    Drift:
      properties:
        alarm:
          type: boolean
          title: Alarm
          description: Stays on once rung. Refit on recent rows, and start a new session.
        alarm_at:
          anyOf:
          - type: integer
          - type: 'null'
          title: Alarm At
          description: The count at which it rang.
        withdrawn_at:
          anyOf:
          - type: integer
          - type: 'null'
          title: Withdrawn At
          description: The count at which the alarm and the bounds stopped, because a labelled step was
            erased from a full predictor's bag.
        log10_martingale:
          type: number
          title: Log10 Martingale
          description: The evidence of drift, in powers of ten. It rings at log10(1/delta).
      type: object
      required:
      - alarm
      - alarm_at
      - log10_martingale
      title: Drift
      description: 'Whether the model has got worse. Look as often as you like.


        If the rows stay exchangeable, the chance that it ever rings is at most `delta`.'
    EvaluateRequest:
      properties:
        rows:
          anyOf:
          - items:
              additionalProperties: true
              type: object
              title: Row
            type: array
          - type: 'null'
          title: Rows
          description: Objects keyed by column name, in any order. `null` is a missing value, and extra
            keys are ignored.
        dataset_id:
          anyOf:
          - type: string
          - type: 'null'
          title: Dataset Id
          description: An uploaded file, in place of `rows`.
        epsilon:
          type: number
          exclusiveMaximum: 1.0
          minimum: 1.0e-09
          title: Epsilon
          description: The chance of a miss that you accept.
          default: 0.05
        set_rule:
          type: string
          enum:
          - bb
          - conformal
          - conformal_randomized
          title: Set Rule
          description: '`bb` keeps the labels with e < 1/epsilon. `conformal` gives smaller sets, and
            `conformal_randomized` the smallest, for an epsilon fixed in advance. Only `bb` works with
            groups that have weights.'
          default: bb
        held_out:
          type: boolean
          title: Held Out
          description: 'In place of `rows`: those kept out of the fit of the predictor in the path. Its
            dataset must still be there.'
          default: false
        trade_offs:
          type: boolean
          title: Trade Offs
          description: Add what the other rules and error rates give. It takes longer.
          default: false
        policy:
          anyOf:
          - $ref: '#/components/schemas/PolicySpec'
          - type: 'null'
          description: Add `decisions`. Without `standing` the rows are one batch, of which each entity's
            first row is taken.
      additionalProperties: false
      type: object
      title: EvaluateRequest
    Evaluation:
      properties:
        accuracy:
          anyOf:
          - type: number
          - type: 'null'
          title: Accuracy
          description: Share of point predictions that are right.
        mean_e_value:
          anyOf:
          - type: number
          - type: 'null'
          title: Mean E Value
          description: Mean e-value of the true label. It should be near 1, but a few large values carry
            much of it, so it is noisy on few rows.
        observed_log:
          anyOf:
          - type: number
          - type: 'null'
          title: Observed Log
          description: Sum of ln e over a row's false labels. Larger is better.
        prior_log:
          anyOf:
          - type: number
          - type: 'null'
          title: Prior Log
          description: The same over all of a row's labels.
        coverage:
          anyOf:
          - type: number
          - type: 'null'
          title: Coverage
          description: Share of sets that hold the true label.
        mean_set_size:
          anyOf:
          - type: number
          - type: 'null'
          title: Mean Set Size
        empty_share:
          anyOf:
          - type: number
          - type: 'null'
          title: Empty Share
          description: Share of sets that are empty.
        row_count:
          type: integer
          title: Row Count
        entity_count:
          anyOf:
          - type: integer
          - type: 'null'
          title: Entity Count
          description: With entities. Every mean then gives each of them the same weight.
        epsilon:
          type: number
          title: Epsilon
        set_rule:
          type: string
          enum:
          - bb
          - conformal
          - conformal_randomized
          title: Set Rule
        guarantee:
          type: string
          title: Guarantee
        set_sizes:
          items:
            type: integer
          type: array
          title: Set Sizes
          description: How many sets have 0, 1, 2, … labels.
        error_curve:
          items:
            $ref: '#/components/schemas/CurvePoint'
          type: array
          title: Error Curve
          description: The error rate of the set {e < alpha}. The whole curve's area is `mean_e_value`;
            past 400 rows (50 for a label or a group) only some points are given.
        labels:
          items:
            $ref: '#/components/schemas/PartFigures'
          type: array
          title: Labels
        groups:
          items:
            $ref: '#/components/schemas/PartFigures'
          type: array
          title: Groups
        warnings:
          items:
            $ref: '#/components/schemas/Notice'
          type: array
          title: Warnings
        trade_offs:
          $ref: '#/components/schemas/TradeOffs'
        decisions:
          $ref: '#/components/schemas/Decisions'
        importance:
          items:
            $ref: '#/components/schemas/ColumnImportance'
          type: array
          title: Importance
        of_earlier_fit:
          type: boolean
          title: Of Earlier Fit
          description: 'With `learn_from_holdout`: it is not of the predictor that is served.'
      type: object
      required:
      - accuracy
      - mean_e_value
      - observed_log
      - prior_log
      - coverage
      - mean_set_size
      - empty_share
      - row_count
      - epsilon
      - set_rule
      - guarantee
      - set_sizes
      - error_curve
      - labels
      - groups
      - warnings
      title: Evaluation
    Event:
      properties:
        id:
          type: string
          title: Id
          description: Also its `webhook-id`.
        number:
          type: integer
          title: Number
        type:
          type: string
          enum:
          - opened
          - new_threshold
          - paused
          - drift_alarm
          - input_drift_alarm
          title: Type
        time:
          type: string
          title: Time
        step:
          type: integer
          title: Step
          description: The step whose row or label brought it about. 0 at the start.
        steps_issued:
          type: integer
          title: Steps Issued
          description: New thresholds, or a pause, apply from the next step.
        detail:
          type: string
          title: Detail
        thresholds:
          anyOf:
          - additionalProperties:
              anyOf:
              - type: number
              - type: 'null'
            type: object
          - type: 'null'
          title: Thresholds
          description: As they now are.
      type: object
      required:
      - id
      - number
      - type
      - time
      - step
      - steps_issued
      - detail
      title: Event
    EventPage:
      properties:
        items:
          items:
            $ref: '#/components/schemas/Event'
          type: array
          title: Items
        total:
          type: integer
          title: Total
          description: How many there are on all pages.
      type: object
      required:
      - items
      - total
      title: EventPage
    FitError:
      properties:
        code:
          type: string
          title: Code
        detail:
          type: string
          title: Detail
        in_data:
          type: boolean
          title: In Data
          description: Whether the data or the settings were at fault.
      type: object
      required:
      - code
      - detail
      - in_data
      title: FitError
    Group:
      properties:
        name:
          type: string
          maxLength: 200
          minLength: 1
          title: Name
        where:
          additionalProperties:
            anyOf:
            - type: string
            - type: boolean
            - type: integer
            - type: number
            - items:
                anyOf:
                - type: string
                - type: boolean
                - type: integer
                - type: number
                - type: 'null'
              type: array
            - $ref: '#/components/schemas/Range'
            - type: 'null'
          type: object
          title: Where
          description: 'For each column, the label column too: a value, a list of values or a range. A
            row is in the group when all of them hold.'
        weight_column:
          anyOf:
          - type: string
          - type: 'null'
          title: Weight Column
          description: 'A column of numbers, 0 or more: how much each row belongs.'
      additionalProperties: false
      type: object
      required:
      - name
      title: Group
      description: Rows within which the guarantee must hold too.
    GroupAverage:
      properties:
        name:
          type: string
          title: Name
        count:
          type: integer
          title: Count
        average:
          anyOf:
          - type: number
          - type: 'null'
          title: Average
          description: Like the session's `average`, within this group, and weighted if it has weights.
            If it stays well over 1, this group's true labels are ruled out too readily.
        error_rate:
          anyOf:
          - type: number
          - type: 'null'
          title: Error Rate
          description: Like the session's `error_rate`, in the same way. Null with no rows, and in a session
            from an earlier version.
      type: object
      required:
      - name
      - count
      - average
      title: GroupAverage
    Health:
      properties:
        status:
          type: string
          const: ok
          title: Status
      type: object
      required:
      - status
      title: Health
    History:
      properties:
        items:
          items:
            $ref: '#/components/schemas/HistoryPoint'
          type: array
          title: Items
        total:
          type: integer
          title: Total
          description: How many there are on all pages.
      type: object
      required:
      - items
      - total
      title: History
    HistoryPoint:
      properties:
        step:
          type: integer
          title: Step
        e_value:
          type: number
          title: E Value
          description: The true label's, against the calibration set at its arrival.
        count:
          type: integer
          title: Count
        average:
          type: number
          title: Average
        capped_average:
          type: number
          title: Capped Average
        error_rate:
          type: number
          title: Error Rate
        bounds:
          $ref: '#/components/schemas/Bounds'
        log10_martingale:
          type: number
          title: Log10 Martingale
        alarm:
          type: boolean
          title: Alarm
        set_threshold:
          anyOf:
          - type: number
          - type: 'null'
          title: Set Threshold
          description: 'For `adaptive`: the threshold under which this step was issued.'
      type: object
      required:
      - step
      - e_value
      - count
      - average
      - capped_average
      - error_rate
      - bounds
      - log10_martingale
      - alarm
      title: HistoryPoint
      description: The session's figures just after its label number `count`.
    InferReply:
      properties:
        model_name:
          type: string
          title: Model Name
        model_version:
          type: string
          title: Model Version
          description: The predictor's id.
        id:
          anyOf:
          - type: string
          - type: 'null'
          title: Id
        parameters:
          additionalProperties: true
          type: object
          title: Parameters
        outputs:
          items:
            $ref: '#/components/schemas/OutputTensor'
          type: array
          title: Outputs
      type: object
      required:
      - model_name
      - model_version
      - parameters
      - outputs
      title: InferReply
    InferRequest:
      properties:
        id:
          anyOf:
          - type: string
          - type: 'null'
          default: null
          title: Id
        parameters:
          anyOf:
          - additionalProperties: true
            type: object
          - type: 'null'
          default: null
          description: '`epsilon` and `set_rule`. For regression also `candidates`: numbers with commas
            between.'
          title: Parameters
        inputs:
          items:
            $ref: '#/components/schemas/InputTensor'
          minItems: 1
          title: Inputs
          type: array
        outputs:
          anyOf:
          - items:
              $ref: '#/components/schemas/WantedOutput'
            type: array
          - type: 'null'
          default: null
          title: Outputs
      required:
      - inputs
      title: InferRequest
      type: object
    InferenceError:
      properties:
        error:
          title: Error
          type: string
      required:
      - error
      title: InferenceError
      type: object
    InputColumn:
      properties:
        name:
          type: string
          title: Name
        type:
          type: string
          enum:
          - number
          - category
          - date
          - text
          title: Type
        examples:
          items:
            type: string
          type: array
          title: Examples
          description: Up to 20 of a category column's values.
      type: object
      required:
      - name
      - type
      - examples
      title: InputColumn
    InputDrift:
      properties:
        alarm:
          type: boolean
          title: Alarm
          description: Stays on once rung.
        alarm_at:
          anyOf:
          - type: integer
          - type: 'null'
          title: Alarm At
          description: The step at which it rang.
        log10_martingale:
          type: number
          title: Log10 Martingale
          description: It rings at log10(1/delta).
      type: object
      required:
      - alarm
      - alarm_at
      - log10_martingale
      title: InputDrift
      description: 'Whether the model is less sure of new rows than it was. It needs no labels.


        If the rows stay exchangeable, the chance that it ever rings is at most the session''s `delta`.'
    InputTensor:
      properties:
        name:
          title: Name
          type: string
        datatype:
          title: Datatype
          type: string
        shape:
          items:
            maximum: 2147483648
            minimum: 0
            type: integer
          maxItems: 2
          minItems: 1
          title: Shape
          type: array
        parameters:
          anyOf:
          - additionalProperties: true
            type: object
          - type: 'null'
          default: null
          title: Parameters
        data:
          anyOf:
          - items: {}
            type: array
          - type: 'null'
          default: null
          title: Data
      required:
      - name
      - datatype
      - shape
      title: InputTensor
      type: object
    IntervalFigures:
      properties:
        set_rule:
          type: string
          enum:
          - bb
          - conformal
          - conformal_randomized
          title: Set Rule
        epsilon:
          type: number
          title: Epsilon
        coverage:
          anyOf:
          - type: number
          - type: 'null'
          title: Coverage
        median_width:
          anyOf:
          - type: number
          - type: 'null'
          title: Median Width
          description: Of the intervals that are bounded.
        unbounded_share:
          anyOf:
          - type: number
          - type: 'null'
          title: Unbounded Share
      type: object
      required:
      - set_rule
      - epsilon
      - coverage
      - median_width
      - unbounded_share
      title: IntervalFigures
    IssuedStep:
      properties:
        step:
          type: integer
          title: Step
        id:
          anyOf:
          - type: string
          - type: 'null'
          title: Id
          description: Where the request gave the row's id.
        e_values:
          additionalProperties:
            type: number
          type: object
          title: E Values
          description: The evidence against each label. If the rows are exchangeable, the true label's
            has mean at most 1, and so reaches 20 with probability at most 1/20.
        prediction_set:
          items:
            type: string
          type: array
          title: Prediction Set
          description: The labels not ruled out. It may be empty.
        label:
          type: string
          title: Label
          description: The label with the least evidence against it.
        e_confidence:
          type: number
          title: E Confidence
          description: The least e-value of the other labels. Large is good.
        e_credibility:
          type: number
          title: E Credibility
          description: The e-value of `label`. Large means an unusual row.
        grade:
          type: string
          enum:
          - weak
          - substantial
          - strong
          - very strong
          - decisive
          title: Grade
          description: 'Jeffreys''s grade of `e_confidence`: substantial from 3.16, strong from 10, very
            strong from 31.6, decisive from 100.'
        set_threshold:
          anyOf:
          - type: number
          - type: 'null'
          title: Set Threshold
          description: 'With `max_set_size`, or in an adaptive session: the set holds the labels with
            e below this.'
        decision:
          anyOf:
          - type: string
            enum:
            - automatic
            - audit
            - review
          - type: 'null'
          title: Decision
          description: With a `policy`. An `audit` goes to a person, as a `review` does.
        proposal:
          anyOf:
          - type: string
          - type: number
          - type: 'null'
          title: Proposal
          description: 'With a `policy`: what the step is settled as, if it is `automatic`.'
        confidence:
          anyOf:
          - type: number
          - type: 'null'
          title: Confidence
          description: 'With a `policy`: as `select` gives it.'
      type: object
      required:
      - step
      - e_values
      - prediction_set
      - label
      - e_confidence
      - e_credibility
      - grade
      title: IssuedStep
    IssuedSteps:
      properties:
        session:
          $ref: '#/components/schemas/Session'
        warnings:
          items:
            $ref: '#/components/schemas/Notice'
          type: array
          title: Warnings
        steps:
          items:
            anyOf:
            - $ref: '#/components/schemas/IssuedStep'
            - $ref: '#/components/schemas/RegressionIssuedStep'
          type: array
          title: Steps
      type: object
      required:
      - session
      - warnings
      - steps
      title: IssuedSteps
    LabelledStep:
      properties:
        step:
          type: integer
          title: Step
        id:
          anyOf:
          - type: string
          - type: 'null'
          title: Id
          description: Where the request gave the row's id.
        e_value:
          type: number
          title: E Value
          description: The true label's, against the calibration set at its arrival.
        counted:
          anyOf:
          - type: boolean
          - type: 'null'
          title: Counted
          description: 'With entities or a `policy`: whether `count` includes it.'
      type: object
      required:
      - step
      - e_value
      title: LabelledStep
    LabelledSteps:
      properties:
        session:
          $ref: '#/components/schemas/Session'
        warnings:
          items:
            $ref: '#/components/schemas/Notice'
          type: array
          title: Warnings
        steps:
          items:
            $ref: '#/components/schemas/LabelledStep'
          type: array
          title: Steps
        unknown_ids:
          items:
            type: string
          type: array
          title: Unknown Ids
          description: Ids that no step has.
        repeated_ids:
          items:
            type: string
          type: array
          title: Repeated Ids
          description: Ids that came more than once, with the same label.
        already_labelled:
          items:
            type: string
          type: array
          title: Already Labelled
          description: Ids whose steps had this label before.
      type: object
      required:
      - session
      - warnings
      - steps
      title: LabelledSteps
    LabelsRequest:
      properties:
        labels:
          items:
            $ref: '#/components/schemas/StepLabel'
          type: array
          minItems: 1
          title: Labels
        rows:
          anyOf:
          - items:
              additionalProperties: true
              type: object
              title: Row
            type: array
          - type: 'null'
          title: Rows
          description: Objects that hold the id and the label.
        dataset_id:
          anyOf:
          - type: string
          - type: 'null'
          title: Dataset Id
          description: An uploaded file with those two columns.
        reviewer:
          anyOf:
          - type: string
            maxLength: 200
            minLength: 1
            description: A name for the record. It is not checked.
          - type: 'null'
          title: Reviewer
        unknown_labels:
          type: string
          enum:
          - record
          - refuse
          title: Unknown Labels
          description: A label that the predictor lacks is recorded as a miss, with a warning. `refuse`
            makes it a 422 instead, except for the answer `none of these`.
          default: record
      additionalProperties: false
      type: object
      title: LabelsRequest
      description: One of `labels`, `rows` and `dataset_id`. The last two need a session's `id_column`.
    LearnerDescription:
      properties:
        name:
          type: string
          title: Name
          description: What a fit's `learner` takes.
        title:
          type: string
          title: Title
          description: The same in plain words.
        tasks:
          items:
            type: string
            enum:
            - classification
            - regression
          type: array
          title: Tasks
        methods:
          items:
            type: string
            enum:
            - split
            - cross
            - full
          type: array
          title: Methods
          description: The first is the default.
        reads_text:
          type: boolean
          title: Reads Text
          description: Whether it learns from the words of free text.
        reads_outputs:
          type: boolean
          title: Reads Outputs
          description: Whether its columns are your own model's outputs.
        settings:
          additionalProperties:
            additionalProperties: true
            type: object
          type: object
          title: Settings
          description: For each of its tasks, the JSON Schema of a fit's `learner_params`.
      type: object
      required:
      - name
      - title
      - tasks
      - methods
      - reads_text
      - reads_outputs
      - settings
      title: LearnerDescription
    LearnerPage:
      properties:
        items:
          items:
            $ref: '#/components/schemas/LearnerDescription'
          type: array
          title: Items
        total:
          type: integer
          title: Total
          description: How many there are on all pages.
        encoders:
          items:
            type: string
          type: array
          title: Encoders
          description: What `encoder` takes, with the default first. Empty unless the extra `embeddings`
            is installed, which the learner `embedding` needs.
      type: object
      required:
      - items
      - total
      - encoders
      title: LearnerPage
    ModelMetadata:
      properties:
        name:
          type: string
          title: Name
        versions:
          items:
            type: string
          type: array
          title: Versions
        platform:
          type: string
          title: Platform
        inputs:
          items:
            $ref: '#/components/schemas/TensorMetadata'
          type: array
          title: Inputs
        outputs:
          items:
            $ref: '#/components/schemas/TensorMetadata'
          type: array
          title: Outputs
        labels:
          items:
            type: string
          type: array
          title: Labels
          description: The order of the outputs' second axis. Empty for regression.
      type: object
      required:
      - name
      - versions
      - platform
      - inputs
      - outputs
      - labels
      title: ModelMetadata
    ModelReady:
      properties:
        name:
          type: string
          title: Name
        ready:
          type: boolean
          title: Ready
      type: object
      required:
      - name
      - ready
      title: ModelReady
    NameHistory:
      properties:
        items:
          items:
            $ref: '#/components/schemas/NameHolder'
          type: array
          title: Items
        total:
          type: integer
          title: Total
          description: How many there are on all pages.
        name:
          type: string
          title: Name
      type: object
      required:
      - items
      - total
      - name
      title: NameHistory
    NameHolder:
      properties:
        predictor_id:
          anyOf:
          - type: string
          - type: 'null'
          title: Predictor Id
          description: Null while no predictor had the name.
        since:
          type: string
          title: Since
        until:
          anyOf:
          - type: string
          - type: 'null'
          title: Until
        reason:
          type: string
          enum:
          - fitted
          - imported
          - promoted
          - deleted
          title: Reason
          description: '`deleted` means that the one before it was.'
      type: object
      required:
      - predictor_id
      - since
      - until
      - reason
      title: NameHolder
    NextLook:
      properties:
        needs:
          type: integer
          title: Needs
        labelled:
          type: integer
          title: Labelled
      type: object
      required:
      - needs
      - labelled
      title: NextLook
      description: A look tests the thresholds again, once the first so many test rows all have labels.
    Notice:
      properties:
        code:
          type: string
          title: Code
        detail:
          type: string
          title: Detail
        columns:
          items:
            type: string
          type: array
          title: Columns
        entity_prefix:
          type: string
          title: Entity Prefix
      type: object
      required:
      - code
      - detail
      title: Notice
      description: 'A warning: a stable code, and a sentence that names the cause and the remedy.'
    ObservedStep:
      properties:
        step:
          type: integer
          title: Step
        id:
          anyOf:
          - type: string
          - type: 'null'
          title: Id
          description: Where the request gave the row's id.
        e_value:
          type: number
          title: E Value
          description: The true label's, against the calibration set at its arrival.
        counted:
          anyOf:
          - type: boolean
          - type: 'null'
          title: Counted
          description: 'With entities or a `policy`: whether `count` includes it.'
        e_values:
          additionalProperties:
            type: number
          type: object
          title: E Values
          description: The evidence against each label. If the rows are exchangeable, the true label's
            has mean at most 1, and so reaches 20 with probability at most 1/20.
        prediction_set:
          items:
            type: string
          type: array
          title: Prediction Set
          description: The labels not ruled out. It may be empty.
        label:
          type: string
          title: Label
          description: The label with the least evidence against it.
        e_confidence:
          type: number
          title: E Confidence
          description: The least e-value of the other labels. Large is good.
        e_credibility:
          type: number
          title: E Credibility
          description: The e-value of `label`. Large means an unusual row.
        grade:
          type: string
          enum:
          - weak
          - substantial
          - strong
          - very strong
          - decisive
          title: Grade
          description: 'Jeffreys''s grade of `e_confidence`: substantial from 3.16, strong from 10, very
            strong from 31.6, decisive from 100.'
        set_threshold:
          anyOf:
          - type: number
          - type: 'null'
          title: Set Threshold
          description: 'With `max_set_size`, or in an adaptive session: the set holds the labels with
            e below this.'
        decision:
          anyOf:
          - type: string
            enum:
            - automatic
            - audit
            - review
          - type: 'null'
          title: Decision
          description: With a `policy`. An `audit` goes to a person, as a `review` does.
        proposal:
          anyOf:
          - type: string
          - type: number
          - type: 'null'
          title: Proposal
          description: 'With a `policy`: what the step is settled as, if it is `automatic`.'
        confidence:
          anyOf:
          - type: number
          - type: 'null'
          title: Confidence
          description: 'With a `policy`: as `select` gives it.'
      type: object
      required:
      - step
      - e_value
      - e_values
      - prediction_set
      - label
      - e_confidence
      - e_credibility
      - grade
      title: ObservedStep
    ObservedSteps:
      properties:
        session:
          $ref: '#/components/schemas/Session'
        warnings:
          items:
            $ref: '#/components/schemas/Notice'
          type: array
          title: Warnings
        steps:
          items:
            anyOf:
            - $ref: '#/components/schemas/ObservedStep'
            - $ref: '#/components/schemas/RegressionObservedStep'
          type: array
          title: Steps
      type: object
      required:
      - session
      - warnings
      - steps
      title: ObservedSteps
    Origin:
      properties:
        session_id:
          type: string
          title: Session Id
        predictor_id:
          type: string
          title: Predictor Id
          description: The session's predictor.
        training_rows:
          type: integer
          title: Training Rows
          description: That predictor's. They only teach.
        review_rows:
          type: integer
          title: Review Rows
          description: The session's other labelled steps. They only teach.
        test_rows:
          type: integer
          title: Test Rows
          description: The session's fair sample, which calibrates and tests.
        left_out_rows:
          type: integer
          title: Left Out Rows
          description: Other rows or steps of the test rows' entities, and steps with no number.
      type: object
      required:
      - session_id
      - predictor_id
      - training_rows
      - review_rows
      - test_rows
      - left_out_rows
      title: Origin
      description: Where a refit's rows came from. Its dataset says so for each row.
    OutputTensor:
      properties:
        name:
          type: string
          title: Name
        datatype:
          type: string
          title: Datatype
        shape:
          items:
            type: integer
          type: array
          title: Shape
        data:
          items: {}
          type: array
          title: Data
      type: object
      required:
      - name
      - datatype
      - shape
      - data
      title: OutputTensor
    PartFigures:
      properties:
        accuracy:
          anyOf:
          - type: number
          - type: 'null'
          title: Accuracy
          description: Share of point predictions that are right.
        mean_e_value:
          anyOf:
          - type: number
          - type: 'null'
          title: Mean E Value
          description: Mean e-value of the true label. It should be near 1, but a few large values carry
            much of it, so it is noisy on few rows.
        observed_log:
          anyOf:
          - type: number
          - type: 'null'
          title: Observed Log
          description: Sum of ln e over a row's false labels. Larger is better.
        prior_log:
          anyOf:
          - type: number
          - type: 'null'
          title: Prior Log
          description: The same over all of a row's labels.
        coverage:
          anyOf:
          - type: number
          - type: 'null'
          title: Coverage
          description: Share of sets that hold the true label.
        mean_set_size:
          anyOf:
          - type: number
          - type: 'null'
          title: Mean Set Size
        empty_share:
          anyOf:
          - type: number
          - type: 'null'
          title: Empty Share
          description: Share of sets that are empty.
        name:
          type: string
          title: Name
        count:
          type: integer
          title: Count
        error_curve:
          items:
            $ref: '#/components/schemas/CurvePoint'
          type: array
          title: Error Curve
      type: object
      required:
      - accuracy
      - mean_e_value
      - observed_log
      - prior_log
      - coverage
      - mean_set_size
      - empty_share
      - name
      - count
      - error_curve
      title: PartFigures
      description: The figures for the rows of one label or one group.
    PeriodFigures:
      properties:
        accepted:
          type: integer
          title: Accepted
          description: Automatic and audited steps.
        audited:
          type: integer
          title: Audited
          description: Audits, with those that wait.
        audits_waiting:
          type: integer
          title: Audits Waiting
        found_wrong:
          type: integer
          title: Found Wrong
          description: Among the audits.
        wrong_at_least:
          type: integer
          title: Wrong At Least
        wrong_at_most:
          type: integer
          title: Wrong At Most
          description: Counts each audit that has no label as wrong.
        verdict:
          type: string
          enum:
          - within
          - over
          - cannot_tell
          title: Verdict
          description: Where those two lie beside the limit. They are far apart until many errors are
            found, so `cannot_tell` is usual.
        steps:
          type: integer
          title: Steps
        waiting:
          type: integer
          title: Waiting
          description: Reviews and audits that have no label yet.
        lanes:
          additionalProperties:
            $ref: '#/components/schemas/AuditFigures'
          type: object
          title: Lanes
          description: By label with `rates`; otherwise `all`.
        protected_labels:
          additionalProperties:
            $ref: '#/components/schemas/AuditFigures'
          type: object
          title: Protected Labels
          description: Those of `miss_rates`.
        start:
          type: string
          title: Start
          description: The period's first day.
        mean_set_size:
          anyOf:
          - type: number
          - type: 'null'
          title: Mean Set Size
          description: For classes.
        mean_width:
          anyOf:
          - type: number
          - type: 'null'
          title: Mean Width
          description: 'For numbers: of the bounded intervals.'
      type: object
      required:
      - accepted
      - audited
      - audits_waiting
      - found_wrong
      - wrong_at_least
      - wrong_at_most
      - verdict
      - steps
      - waiting
      - lanes
      - protected_labels
      - start
      title: PeriodFigures
    PolicySpec:
      properties:
        false_discovery_rate:
          type: number
          exclusiveMaximum: 1.0
          minimum: 1.0e-09
          title: False Discovery Rate
          description: The expected share of wrong labels that you accept among those accepted.
          default: 0.05
        standing:
          type: boolean
          title: Standing
          description: Accept by thresholds that the calibration rows fix, so that a row's verdict and
            the promise are the same however rows are batched. For split and cross.
          default: false
        delta:
          type: number
          exclusiveMaximum: 1.0
          minimum: 1.0e-09
          title: Delta
          description: 'With `standing`: the chance, over the training data, that the thresholds break
            any of the limits.'
          default: 0.1
        never_labels:
          items:
            anyOf:
            - type: string
            - type: boolean
            - type: integer
            - type: number
          type: array
          maxItems: 10000
          title: Never Labels
          description: Labels that are never settled alone.
        rates:
          anyOf:
          - additionalProperties:
              type: number
              exclusiveMaximum: 1.0
              minimum: 1.0e-09
            type: object
            maxProperties: 10000
            minProperties: 1
          - type: 'null'
          title: Rates
          description: 'In place of `false_discovery_rate` and `never_labels`: only these labels are settled,
            each at its own rate.'
        miss_rates:
          anyOf:
          - additionalProperties:
              type: number
              exclusiveMaximum: 1.0
              minimum: 1.0e-09
            type: object
            maxProperties: 10000
          - type: 'null'
          title: Miss Rates
          description: For each of these labels, at most this share of the rows that truly have it are
            settled as another. Needs `standing`.
        tolerance:
          anyOf:
          - $ref: '#/components/schemas/Tolerance'
          - type: 'null'
          description: 'For regression, which needs it: how close a settled value must be.'
      additionalProperties: false
      type: object
      title: PolicySpec
      description: What may be settled without a person, and how often that may be wrong.
    PredictRequest:
      properties:
        rows:
          anyOf:
          - items:
              additionalProperties: true
              type: object
              title: Row
            type: array
          - type: 'null'
          title: Rows
          description: Objects keyed by column name, in any order. `null` is a missing value, and extra
            keys are ignored.
        dataset_id:
          anyOf:
          - type: string
          - type: 'null'
          title: Dataset Id
          description: An uploaded file, in place of `rows`.
        epsilon:
          type: number
          exclusiveMaximum: 1.0
          minimum: 1.0e-09
          title: Epsilon
          description: The chance of a miss that you accept.
          default: 0.05
        set_rule:
          type: string
          enum:
          - bb
          - conformal
          - conformal_randomized
          title: Set Rule
          description: '`bb` keeps the labels with e < 1/epsilon. `conformal` gives smaller sets, and
            `conformal_randomized` the smallest, for an epsilon fixed in advance. Only `bb` works with
            groups that have weights.'
          default: bb
        max_set_size:
          anyOf:
          - type: integer
            minimum: 1.0
          - type: 'null'
          title: Max Set Size
          description: 'Keep at most this many labels (`bb` only). This gives up the epsilon promise for
            a weaker one: see `guarantee`.'
        p_values:
          type: boolean
          title: P Values
          description: Add p-values (split and full; with groups, within them).
          default: false
        id_columns:
          items:
            type: string
          type: array
          maxItems: 100
          title: Id Columns
          description: Columns to copy from each row into its result.
        probabilities:
          type: boolean
          title: Probabilities
          description: Add the learner's probabilities, averaged over the folds (split and cross). They
            carry no guarantee.
          default: false
        candidates:
          items:
            type: number
          type: array
          maxItems: 1000
          title: Candidates
          description: 'For regression: values whose e-values you want.'
        explain:
          type: boolean
          title: Explain
          description: Add each row's `reasons`. It takes milliseconds a row, and at most 1,000 rows.
          default: false
      additionalProperties: false
      type: object
      title: PredictRequest
    Prediction:
      properties:
        e_values:
          additionalProperties:
            type: number
          type: object
          title: E Values
          description: The evidence against each label. If the rows are exchangeable, the true label's
            has mean at most 1, and so reaches 20 with probability at most 1/20.
        prediction_set:
          items:
            type: string
          type: array
          title: Prediction Set
          description: The labels not ruled out. It may be empty.
        label:
          type: string
          title: Label
          description: The label with the least evidence against it.
        e_confidence:
          type: number
          title: E Confidence
          description: The least e-value of the other labels. Large is good.
        e_credibility:
          type: number
          title: E Credibility
          description: The e-value of `label`. Large means an unusual row.
        grade:
          type: string
          enum:
          - weak
          - substantial
          - strong
          - very strong
          - decisive
          title: Grade
          description: 'Jeffreys''s grade of `e_confidence`: substantial from 3.16, strong from 10, very
            strong from 31.6, decisive from 100.'
        set_threshold:
          anyOf:
          - type: number
          - type: 'null'
          title: Set Threshold
          description: 'With `max_set_size`, or in an adaptive session: the set holds the labels with
            e below this.'
      type: object
      required:
      - e_values
      - prediction_set
      - label
      - e_confidence
      - e_credibility
      - grade
      title: Prediction
    Predictions:
      properties:
        predictor_id:
          type: string
          title: Predictor Id
        epsilon:
          type: number
          title: Epsilon
        set_rule:
          type: string
          enum:
          - bb
          - conformal
          - conformal_randomized
          title: Set Rule
        guarantee:
          type: string
          title: Guarantee
          description: What is promised, and on what assumption.
        warnings:
          items:
            $ref: '#/components/schemas/Notice'
          type: array
          title: Warnings
        predictions:
          items:
            anyOf:
            - $ref: '#/components/schemas/RowPrediction'
            - $ref: '#/components/schemas/RegressionRowPrediction'
          type: array
          title: Predictions
      type: object
      required:
      - predictor_id
      - epsilon
      - set_rule
      - guarantee
      - warnings
      - predictions
      title: Predictions
    Predictor:
      properties:
        id:
          type: string
          title: Id
        name:
          anyOf:
          - type: string
          - type: 'null'
          title: Name
        is_live:
          type: boolean
          title: Is Live
          description: Whether its name now means this predictor.
          default: false
        origin:
          anyOf:
          - $ref: '#/components/schemas/Origin'
          - type: 'null'
          description: For a refit.
        created_at:
          type: string
          title: Created At
        dataset_id:
          type: string
          title: Dataset Id
          description: Empty for a predictor that was imported.
        status:
          type: string
          enum:
          - queued
          - fitting
          - ready
          - failed
          - cancelled
          title: Status
          description: '`cancelled` is what a waiting request sees when the predictor is deleted.'
        progress:
          type: number
          title: Progress
          description: From 0 to 1.
        error:
          anyOf:
          - $ref: '#/components/schemas/FitError'
          - type: 'null'
        warnings:
          items:
            $ref: '#/components/schemas/Notice'
          type: array
          title: Warnings
        label_column:
          type: string
          title: Label Column
        task:
          type: string
          enum:
          - classification
          - regression
          title: Task
          default: classification
        labels:
          items:
            type: string
          type: array
          title: Labels
          description: Empty for regression.
        features:
          items:
            type: string
          type: array
          title: Features
        method:
          type: string
          enum:
          - split
          - cross
          - full
          title: Method
        learner:
          type: string
          enum:
          - gradient_boosting
          - random_forest
          - logistic_regression
          - neural_network
          - probabilities
          - svm
          - nearest_neighbors
          - text
          - embedding
          - auto
          - linear_regression
          - predictions
          - gaussian
          title: Learner
        learner_params:
          additionalProperties: true
          type: object
          title: Learner Params
        members:
          anyOf:
          - additionalProperties:
              type: number
            type: object
          - type: 'null'
          title: Members
          description: 'For `auto`, once ready: each member''s share, as a mean over the folds.'
        encoder:
          anyOf:
          - type: string
          - type: 'null'
          title: Encoder
          description: For `embedding`.
        encoder_revision:
          anyOf:
          - type: string
          - type: 'null'
          title: Encoder Revision
          description: 'Once ready: the hub''s commit, unless the encoder came from a folder.'
        encoder_sha256:
          anyOf:
          - type: string
          - type: 'null'
          title: Encoder Sha256
          description: 'Once ready: of the encoder''s files. The predictor takes no other.'
        score:
          anyOf:
          - type: string
            enum:
            - odds
            - inverse_probability
          - type: 'null'
          title: Score
        smoothing:
          anyOf:
          - type: number
          - type: 'null'
          title: Smoothing
          description: As given, or else the first fold's once ready.
        probability_columns:
          anyOf:
          - additionalProperties:
              type: string
            type: object
          - type: 'null'
          title: Probability Columns
        outputs:
          anyOf:
          - type: string
            enum:
            - probabilities
            - logits
          - type: 'null'
          title: Outputs
        prediction_column:
          anyOf:
          - type: string
          - type: 'null'
          title: Prediction Column
        scale_column:
          anyOf:
          - type: string
          - type: 'null'
          title: Scale Column
        knee:
          anyOf:
          - type: number
          - type: 'null'
          title: Knee
          description: 'For `predictions`: as given, or as learned.'
        folds:
          anyOf:
          - type: integer
          - type: 'null'
          title: Folds
        fold_weights:
          anyOf:
          - type: string
            enum:
            - equal
            - size
          - type: 'null'
          title: Fold Weights
        calibration_fraction:
          anyOf:
          - type: number
          - type: 'null'
          title: Calibration Fraction
        holdout_fraction:
          type: number
          title: Holdout Fraction
        group_by:
          items:
            type: string
          type: array
          title: Group By
        groups:
          items:
            $ref: '#/components/schemas/Group'
          type: array
          title: Groups
        seed:
          type: integer
          title: Seed
        entity_column:
          anyOf:
          - type: string
          - type: 'null'
          title: Entity Column
        entity_prefix:
          anyOf:
          - type: string
          - type: 'null'
          title: Entity Prefix
        duplicates_as_one:
          type: boolean
          title: Duplicates As One
          default: false
        time_column:
          anyOf:
          - type: string
          - type: 'null'
          title: Time Column
        in_time_order:
          type: boolean
          title: In Time Order
          default: false
        learn_from_holdout:
          type: boolean
          title: Learn From Holdout
          default: false
        calibration_column:
          anyOf:
          - type: string
          - type: 'null'
          title: Calibration Column
        label_shares:
          anyOf:
          - additionalProperties:
              type: number
            type: object
          - type: 'null'
          title: Label Shares
        columns:
          anyOf:
          - items:
              $ref: '#/components/schemas/InputColumn'
            type: array
          - type: 'null'
          title: Columns
          description: 'What a row must hold: the features, then any column that only groups use.'
        group_names:
          anyOf:
          - items:
              type: string
            type: array
          - type: 'null'
          title: Group Names
        calibration_sizes:
          anyOf:
          - items:
              type: integer
            type: array
          - type: 'null'
          title: Calibration Sizes
          description: The calibration rows of each fold. With entities, there is one for each.
        fold_smoothing:
          anyOf:
          - items:
              type: number
            type: array
          - type: 'null'
          title: Fold Smoothing
        evaluation:
          anyOf:
          - $ref: '#/components/schemas/Evaluation'
          - $ref: '#/components/schemas/RegressionEvaluation'
          - type: 'null'
          title: Evaluation
          description: On the held-out rows, at epsilon 0.05.
        requested:
          anyOf:
          - additionalProperties: true
            type: object
          - type: 'null'
          title: Requested
          description: The settings as they were asked for, with defaults filled in. Send them with a
            `dataset_id` to fit again. Null if it was imported, or fitted by an earlier version.
        training_values:
          items:
            type: string
          type: array
          title: Training Values
          description: What the predictor's file gives away of the training data.
      type: object
      required:
      - id
      - name
      - created_at
      - dataset_id
      - status
      - progress
      - error
      - warnings
      - label_column
      - labels
      - features
      - method
      - learner
      - learner_params
      - score
      - smoothing
      - folds
      - fold_weights
      - calibration_fraction
      - holdout_fraction
      - group_by
      - groups
      - seed
      - columns
      - group_names
      - calibration_sizes
      - fold_smoothing
      - evaluation
      title: Predictor
      description: Every setting as resolved; null where the method has no such setting.
    PredictorPage:
      properties:
        items:
          items:
            $ref: '#/components/schemas/Predictor'
          type: array
          title: Items
        total:
          type: integer
          title: Total
          description: How many there are on all pages.
      type: object
      required:
      - items
      - total
      title: PredictorPage
    PredictorRequest:
      properties:
        label_column:
          type: string
          title: Label Column
          description: The column to predict.
        task:
          type: string
          enum:
          - classification
          - regression
          title: Task
          description: '`regression` if the label is a quantity. Answers are then intervals.'
          default: classification
        method:
          anyOf:
          - type: string
            enum:
            - split
            - cross
            - full
          - type: 'null'
          title: Method
          description: '`cross` by default; `split` for `probabilities` and `predictions`; `full` for
            `svm`, `nearest_neighbors` and `gaussian`.'
        learner:
          anyOf:
          - type: string
            enum:
            - gradient_boosting
            - random_forest
            - logistic_regression
            - neural_network
            - probabilities
            - svm
            - nearest_neighbors
            - text
            - embedding
            - auto
            - linear_regression
            - predictions
            - gaussian
          - type: 'null'
          title: Learner
          description: '`gradient_boosting` by default; `text` if free text is all there is; for `full`,
            `nearest_neighbors` or `gaussian`. `auto` blends several, for smaller sets. `embedding` reads
            free text by its meaning. With `probabilities` (a column for each label) or `predictions`,
            the dataset holds your own model''s output, on rows that it was not trained on.'
        learner_params:
          additionalProperties: true
          type: object
          title: Learner Params
          description: 'The chosen learner''s settings, by the names after the dot.


            - `gradient_boosting.max_iter` (default 100): Boosting rounds. Above 10,000 rows it may stop
            sooner.

            - `gradient_boosting.learning_rate` (default 0.1): The weight of each round.

            - `gradient_boosting.max_leaf_nodes` (default 31): The most leaves in a tree. Up to 32 predicts
            fastest.

            - `gradient_boosting.max_depth` (default None): The greatest depth of a tree.

            - `gradient_boosting.min_samples_leaf` (default None): The fewest rows in a leaf. By default
            20, or fewer on under 400 rows.

            - `gradient_boosting.l2_regularization` (default 1.0): The penalty on leaf values.

            - `gradient_boosting.max_features` (default 0.6): The share of features that each split chooses
            among.

            - `random_forest.n_estimators` (default 100): The number of trees.

            - `random_forest.max_depth` (default None): The greatest depth of a tree.

            - `random_forest.min_samples_leaf` (default None): The fewest rows in a leaf. By default 3,
            or fewer on under 1,500 rows.

            - `random_forest.max_features` (default sqrt, or for regression 0.5): The share of features
            that each split chooses among, or a rule.

            - `random_forest.max_samples` (default 50000): The most rows drawn for a tree: bounds its
            size.

            - `logistic_regression.C` (default 1.0): Less means stronger regularisation.

            - `logistic_regression.max_iter` (default 200): The most steps of the solver.

            - `neural_network.hidden_layer_sizes` (default [100]): The units in each hidden layer.

            - `neural_network.alpha` (default 0.01): The L2 penalty on the weights.

            - `neural_network.learning_rate_init` (default 0.003): Adam''s step size.

            - `neural_network.max_iter` (default 200): The most passes over the rows.

            - `svm.kernel` (default rbf): How the likeness of two rows is measured.

            - `svm.C` (default 10.0): More gives fewer support vectors, so larger e-values.

            - `svm.gamma` (default scale): The kernel''s coefficient on standardised features, or a rule.

            - `nearest_neighbors.n_neighbors` (default 3): How many nearest distances to average.

            - `nearest_neighbors.power` (default 6.0): The power of the distance ratio. More spreads the
            e-values.

            - `text.C` (default 0.5): Less means stronger regularisation.

            - `embedding.C` (default 0.5): Less means stronger regularisation.

            - `linear_regression.alpha` (default 0.01): The L2 penalty on the weights.

            - `gaussian.power` (default None): The power of |t| that makes the e-value. It must be under
            the degrees of freedom. By default 2 for under 5 of those, 4 for under 12, and otherwise 6.'
        encoder:
          anyOf:
          - type: string
            maxLength: 300
          - type: 'null'
          title: Encoder
          description: 'For `embedding`: one of the `encoders` that GET /v1/learners lists. By default,
            the first.'
        score:
          type: string
          enum:
          - odds
          - inverse_probability
          title: Score
          description: How a probability becomes evidence.
          default: odds
        smoothing:
          anyOf:
          - type: number
            maximum: 0.5
            minimum: 1.0e-12
          - type: 'null'
          title: Smoothing
          description: The share of probability spread evenly over the labels. By default, the number
            of labels over four times the calibration rows.
        probability_columns:
          anyOf:
          - additionalProperties:
              type: string
            type: object
            minProperties: 1
          - type: 'null'
          title: Probability Columns
          description: 'For `probabilities`: each label''s column. Of two labels, one is enough. By default,
            the columns named as the labels, alone or after one prefix such as `p_`.'
        outputs:
          type: string
          enum:
          - probabilities
          - logits
          title: Outputs
          description: 'For `probabilities`: `logits` if the columns hold logits or natural log-probabilities.
            A single such column holds log-odds.'
          default: probabilities
        prediction_column:
          type: string
          title: Prediction Column
          description: 'For `predictions`: the column with your model''s prediction.'
          default: prediction
        scale_column:
          anyOf:
          - type: string
          - type: 'null'
          title: Scale Column
          description: 'For `predictions`: positive numbers in proportion to each row''s likely error.
            Without them, all intervals have one width.'
        knee:
          anyOf:
          - type: number
            exclusiveMinimum: 0.0
          - type: 'null'
          title: Knee
          description: 'For `predictions`: an error, in scales, that only about 1% of rows exceed. Choose
            it without looking at these rows. By default a tenth of them (10 to 500) are set aside to
            learn it.'
        folds:
          type: integer
          maximum: 50.0
          minimum: 2.0
          title: Folds
          description: For `cross`.
          default: 5
        fold_weights:
          type: string
          enum:
          - equal
          - size
          title: Fold Weights
          description: For `cross`.
          default: equal
        calibration_fraction:
          type: number
          exclusiveMaximum: 1.0
          exclusiveMinimum: 0.0
          title: Calibration Fraction
          description: For `split`.
          default: 0.25
        holdout_fraction:
          type: number
          exclusiveMaximum: 1.0
          minimum: 0.0
          title: Holdout Fraction
          description: Rows kept out of everything, to evaluate the predictor on. With a time order they
            are the latest, and leaving this out means 0.2.
          default: 0
        learn_from_holdout:
          type: boolean
          title: Learn From Holdout
          description: After the report on the held-out rows, fit again on all the rows, and serve that.
            Leaving `holdout_fraction` out then means 0.2.
          default: false
        calibration_column:
          anyOf:
          - type: string
          - type: 'null'
          title: Calibration Column
          description: 'A true/false column. Rows where it is false only teach: they train every fold,
            and never calibrate or are held out. It is never a feature.'
        label_shares:
          anyOf:
          - additionalProperties:
              type: number
              exclusiveMaximum: 1.0
              minimum: 1.0e-09
            type: object
            minProperties: 1
          - type: 'null'
          title: Label Shares
          description: Each label's share among new rows, for a file that was balanced by dropping rows.
            One label may be left out, and takes the rest.
        entity_column:
          anyOf:
          - type: string
          - type: 'null'
          title: Entity Column
          description: Rows with the same value here belong to one patient, customer or document. The
            promises are then about new entities. It is never a feature.
        entity_prefix:
          anyOf:
          - type: string
            maxLength: 20
            minLength: 1
          - type: 'null'
          title: Entity Prefix
          description: 'A separator. The entity is then what comes before its last occurrence in `entity_column`:
            with `_`, the rows 309_1 and 309_2 belong to 309.'
        duplicates_as_one:
          type: boolean
          title: Duplicates As One
          description: 'In place of `entity_column`: rows with the same features and label are one entity.
            Use it for a file that holds copies of rows, as after oversampling.'
          default: false
        time_column:
          anyOf:
          - type: string
          - type: 'null'
          title: Time Column
          description: The dates or numbers that order the rows in time.
        in_time_order:
          type: boolean
          title: In Time Order
          description: 'In place of `time_column`: the file runs from earliest to latest.'
          default: false
        features:
          anyOf:
          - items:
              type: string
            type: array
          - type: 'null'
          title: Features
          description: By default, all but ids and constant columns, and free text only for `text`, `embedding`
            and `auto`. Only `gaussian` takes none.
        labels:
          anyOf:
          - items:
              anyOf:
              - type: string
              - type: boolean
              - type: integer
              - type: number
            type: array
            minItems: 2
          - type: 'null'
          title: Labels
          description: Every possible label, in order. By default, those seen.
        group_by:
          items:
            type: string
          type: array
          maxItems: 128
          title: Group By
          description: Each value of each of these columns is a group. For classification, the label column
            may be one.
        groups:
          items:
            $ref: '#/components/schemas/Group'
          type: array
          maxItems: 128
          title: Groups
        seed:
          type: integer
          maximum: 4294967295.0
          minimum: 0.0
          title: Seed
          description: Fixes the split and the learner's luck.
          default: 0
        dataset_id:
          type: string
          title: Dataset Id
        name:
          anyOf:
          - type: string
            pattern: ^[A-Za-z0-9][A-Za-z0-9._-]{0,99}$
          - type: 'null'
          title: Name
          description: 'Usable in place of the id, except to delete. It means the live predictor of that
            name: the last that was fitted, imported or promoted under it.'
        live:
          type: boolean
          title: Live
          description: False leaves the name with its present predictor, until this one is promoted.
          default: true
      additionalProperties: false
      type: object
      required:
      - label_column
      - dataset_id
      title: PredictorRequest
    Problem:
      description: An RFC 9457 problem.
      properties:
        type:
          title: Type
          type: string
        title:
          title: Title
          type: string
        status:
          title: Status
          type: integer
        code:
          description: 'Stable: branch on this.'
          title: Code
          type: string
        detail:
          description: The cause and the remedy.
          title: Detail
          type: string
        predictor_id:
          anyOf:
          - type: string
          - type: 'null'
          default: null
          description: The predictor, when its fit failed.
          title: Predictor Id
      required:
      - type
      - title
      - status
      - code
      - detail
      title: Problem
      type: object
    Queue:
      properties:
        items:
          items:
            $ref: '#/components/schemas/QueuedStep'
          type: array
          title: Items
        total:
          type: integer
          title: Total
          description: How many there are on all pages.
        session_id:
          type: string
          title: Session Id
          description: Send these steps' labels to this id, and not to a name.
        label_column:
          type: string
          title: Label Column
        output_columns:
          items:
            type: string
          type: array
          title: Output Columns
          description: The columns of a row that hold your own model's answer, if any do.
      type: object
      required:
      - items
      - total
      - session_id
      - label_column
      - output_columns
      title: Queue
      description: Its `total` counts all the steps that wait.
    QueuedStep:
      properties:
        step:
          type: integer
          title: Step
        id:
          anyOf:
          - type: string
          - type: 'null'
          title: Id
          description: With an `id_column`.
        issued_at:
          type: string
          title: Issued At
        row:
          additionalProperties: true
          type: object
          title: Row
        prediction:
          anyOf:
          - $ref: '#/components/schemas/Prediction'
          - $ref: '#/components/schemas/RegressionPrediction'
          title: Prediction
        proposal:
          anyOf:
          - type: string
          - type: number
          - type: 'null'
          title: Proposal
          description: With a `policy`.
        claimed_by:
          anyOf:
          - type: string
          - type: 'null'
          title: Claimed By
        claimed_until:
          anyOf:
          - type: string
          - type: 'null'
          title: Claimed Until
        reasons:
          anyOf:
          - items:
              $ref: '#/components/schemas/Reason'
            type: array
          - type: 'null'
          title: Reasons
          description: With `explain`. The strongest first.
      type: object
      required:
      - step
      - issued_at
      - row
      - prediction
      - claimed_by
      - claimed_until
      title: QueuedStep
    Range:
      properties:
        min:
          anyOf:
          - type: number
          - type: string
          - type: 'null'
          title: Min
        max:
          anyOf:
          - type: number
          - type: string
          - type: 'null'
          title: Max
      additionalProperties: false
      type: object
      title: Range
      description: The numbers or dates from `min` to `max`, both included.
    Reason:
      properties:
        column:
          type: string
          title: Column
        value:
          anyOf:
          - type: string
          - type: number
          - type: boolean
          - type: 'null'
          title: Value
          description: The row's, as it was read.
        effect:
          type: number
          title: Effect
          description: On the first fold's log-odds of the label, or on its value. A row's effects add
            up to its difference from typical rows.
        words:
          items:
            $ref: '#/components/schemas/WordEffect'
          type: array
          title: Words
          description: For free text.
      type: object
      required:
      - column
      - value
      - effect
      title: Reason
      description: A column's part in an answer. It is about the model, not the world, and promises nothing.
    RefitRequest:
      properties:
        name:
          anyOf:
          - type: string
            pattern: ^[A-Za-z0-9][A-Za-z0-9._-]{0,99}$
          - type: 'null'
          title: Name
          description: By default, the earlier predictor's.
      additionalProperties: false
      type: object
      title: RefitRequest
    RegressionEvaluation:
      properties:
        coverage:
          anyOf:
          - type: number
          - type: 'null'
          title: Coverage
          description: Share of intervals that hold the true value.
        mean_width:
          anyOf:
          - type: number
          - type: 'null'
          title: Mean Width
          description: Of the intervals that are bounded.
        median_width:
          anyOf:
          - type: number
          - type: 'null'
          title: Median Width
          description: Of the intervals that are bounded.
        unbounded_share:
          anyOf:
          - type: number
          - type: 'null'
          title: Unbounded Share
        mean_absolute_error:
          anyOf:
          - type: number
          - type: 'null'
          title: Mean Absolute Error
          description: Of the point predictions.
        mean_e_value:
          anyOf:
          - type: number
          - type: 'null'
          title: Mean E Value
          description: Mean e-value of the true label. It should be near 1, but a few large values carry
            much of it, so it is noisy on few rows.
        row_count:
          type: integer
          title: Row Count
        entity_count:
          anyOf:
          - type: integer
          - type: 'null'
          title: Entity Count
          description: With entities. Every mean then gives each of them the same weight.
        epsilon:
          type: number
          title: Epsilon
        set_rule:
          type: string
          enum:
          - bb
          - conformal
          - conformal_randomized
          title: Set Rule
        guarantee:
          type: string
          title: Guarantee
        error_curve:
          items:
            $ref: '#/components/schemas/CurvePoint'
          type: array
          title: Error Curve
          description: The error rate of the set {e < alpha}. The whole curve's area is `mean_e_value`;
            past 400 rows (50 for a label or a group) only some points are given.
        groups:
          items:
            $ref: '#/components/schemas/RegressionGroupFigures'
          type: array
          title: Groups
        warnings:
          items:
            $ref: '#/components/schemas/Notice'
          type: array
          title: Warnings
        trade_offs:
          $ref: '#/components/schemas/RegressionTradeOffs'
        decisions:
          $ref: '#/components/schemas/Decisions'
        importance:
          items:
            $ref: '#/components/schemas/ColumnImportance'
          type: array
          title: Importance
        of_earlier_fit:
          type: boolean
          title: Of Earlier Fit
          description: 'With `learn_from_holdout`: it is not of the predictor that is served.'
      type: object
      required:
      - coverage
      - mean_width
      - median_width
      - unbounded_share
      - mean_absolute_error
      - mean_e_value
      - row_count
      - epsilon
      - set_rule
      - guarantee
      - error_curve
      - groups
      - warnings
      title: RegressionEvaluation
    RegressionGroupFigures:
      properties:
        coverage:
          anyOf:
          - type: number
          - type: 'null'
          title: Coverage
          description: Share of intervals that hold the true value.
        mean_width:
          anyOf:
          - type: number
          - type: 'null'
          title: Mean Width
          description: Of the intervals that are bounded.
        median_width:
          anyOf:
          - type: number
          - type: 'null'
          title: Median Width
          description: Of the intervals that are bounded.
        unbounded_share:
          anyOf:
          - type: number
          - type: 'null'
          title: Unbounded Share
        mean_absolute_error:
          anyOf:
          - type: number
          - type: 'null'
          title: Mean Absolute Error
          description: Of the point predictions.
        mean_e_value:
          anyOf:
          - type: number
          - type: 'null'
          title: Mean E Value
          description: Mean e-value of the true label. It should be near 1, but a few large values carry
            much of it, so it is noisy on few rows.
        name:
          type: string
          title: Name
        count:
          type: integer
          title: Count
        error_curve:
          items:
            $ref: '#/components/schemas/CurvePoint'
          type: array
          title: Error Curve
      type: object
      required:
      - coverage
      - mean_width
      - median_width
      - unbounded_share
      - mean_absolute_error
      - mean_e_value
      - name
      - count
      - error_curve
      title: RegressionGroupFigures
    RegressionIssuedStep:
      properties:
        step:
          type: integer
          title: Step
        id:
          anyOf:
          - type: string
          - type: 'null'
          title: Id
          description: Where the request gave the row's id.
        value:
          type: number
          title: Value
          description: The point prediction.
        interval:
          items:
            anyOf:
            - type: number
            - type: 'null'
          type: array
          maxItems: 2
          minItems: 2
          title: Interval
          description: The least and the greatest value not ruled out. An unbounded end is null.
        e_values:
          items:
            type: number
          type: array
          title: E Values
          description: The evidence against each of `candidates`, whatever the `set_rule`. Under the assumption
            in `guarantee`, the true value's has mean at most 1.
        set_threshold:
          anyOf:
          - type: number
          - type: 'null'
          title: Set Threshold
          description: 'In an adaptive session: the interval holds the values with e below this.'
        decision:
          anyOf:
          - type: string
            enum:
            - automatic
            - audit
            - review
          - type: 'null'
          title: Decision
          description: With a `policy`. An `audit` goes to a person, as a `review` does.
        proposal:
          anyOf:
          - type: string
          - type: number
          - type: 'null'
          title: Proposal
          description: 'With a `policy`: what the step is settled as, if it is `automatic`.'
        confidence:
          anyOf:
          - type: number
          - type: 'null'
          title: Confidence
          description: 'With a `policy`: as `select` gives it.'
      type: object
      required:
      - step
      - value
      - interval
      - e_values
      title: RegressionIssuedStep
    RegressionObservedStep:
      properties:
        step:
          type: integer
          title: Step
        id:
          anyOf:
          - type: string
          - type: 'null'
          title: Id
          description: Where the request gave the row's id.
        e_value:
          type: number
          title: E Value
          description: The true label's, against the calibration set at its arrival.
        counted:
          anyOf:
          - type: boolean
          - type: 'null'
          title: Counted
          description: 'With entities or a `policy`: whether `count` includes it.'
        value:
          type: number
          title: Value
          description: The point prediction.
        interval:
          items:
            anyOf:
            - type: number
            - type: 'null'
          type: array
          maxItems: 2
          minItems: 2
          title: Interval
          description: The least and the greatest value not ruled out. An unbounded end is null.
        e_values:
          items:
            type: number
          type: array
          title: E Values
          description: The evidence against each of `candidates`, whatever the `set_rule`. Under the assumption
            in `guarantee`, the true value's has mean at most 1.
        set_threshold:
          anyOf:
          - type: number
          - type: 'null'
          title: Set Threshold
          description: 'In an adaptive session: the interval holds the values with e below this.'
        decision:
          anyOf:
          - type: string
            enum:
            - automatic
            - audit
            - review
          - type: 'null'
          title: Decision
          description: With a `policy`. An `audit` goes to a person, as a `review` does.
        proposal:
          anyOf:
          - type: string
          - type: number
          - type: 'null'
          title: Proposal
          description: 'With a `policy`: what the step is settled as, if it is `automatic`.'
        confidence:
          anyOf:
          - type: number
          - type: 'null'
          title: Confidence
          description: 'With a `policy`: as `select` gives it.'
      type: object
      required:
      - step
      - e_value
      - value
      - interval
      - e_values
      title: RegressionObservedStep
    RegressionPrediction:
      properties:
        value:
          type: number
          title: Value
          description: The point prediction.
        interval:
          items:
            anyOf:
            - type: number
            - type: 'null'
          type: array
          maxItems: 2
          minItems: 2
          title: Interval
          description: The least and the greatest value not ruled out. An unbounded end is null.
        e_values:
          items:
            type: number
          type: array
          title: E Values
          description: The evidence against each of `candidates`, whatever the `set_rule`. Under the assumption
            in `guarantee`, the true value's has mean at most 1.
        set_threshold:
          anyOf:
          - type: number
          - type: 'null'
          title: Set Threshold
          description: 'In an adaptive session: the interval holds the values with e below this.'
      type: object
      required:
      - value
      - interval
      - e_values
      title: RegressionPrediction
    RegressionRowPrediction:
      properties:
        value:
          type: number
          title: Value
          description: The point prediction.
        interval:
          items:
            anyOf:
            - type: number
            - type: 'null'
          type: array
          maxItems: 2
          minItems: 2
          title: Interval
          description: The least and the greatest value not ruled out. An unbounded end is null.
        e_values:
          items:
            type: number
          type: array
          title: E Values
          description: The evidence against each of `candidates`, whatever the `set_rule`. Under the assumption
            in `guarantee`, the true value's has mean at most 1.
        set_threshold:
          anyOf:
          - type: number
          - type: 'null'
          title: Set Threshold
          description: 'In an adaptive session: the interval holds the values with e below this.'
        ids:
          anyOf:
          - additionalProperties:
              anyOf:
              - type: string
              - type: 'null'
            type: object
          - type: 'null'
          title: Ids
          description: With `id_columns`.
        reasons:
          anyOf:
          - items:
              $ref: '#/components/schemas/Reason'
            type: array
          - type: 'null'
          title: Reasons
          description: With `explain`. The strongest first.
      type: object
      required:
      - value
      - interval
      - e_values
      title: RegressionRowPrediction
    RegressionTradeOffs:
      properties:
        rules:
          items:
            $ref: '#/components/schemas/IntervalFigures'
          type: array
          title: Rules
          description: Each rule that works, at `epsilon`.
        levels:
          items:
            $ref: '#/components/schemas/IntervalFigures'
          type: array
          title: Levels
          description: '`conformal_randomized` at several levels, if it works.'
        label_spread:
          type: number
          title: Label Spread
          description: The width of the range that holds the middle 1 − epsilon of the labels.
      type: object
      required:
      - rules
      - levels
      - label_spread
      title: RegressionTradeOffs
      description: What other choices give on the same rows. These are measurements, and promise nothing.
    RegressionVerdict:
      properties:
        accepted:
          type: boolean
          title: Accepted
        confidence:
          anyOf:
          - type: number
          - type: 'null'
          title: Confidence
          description: 'With `standing`: what is held against the threshold. For a label it is its probability.
            For a value it is T/(T + s), with T the tolerance and s the row''s scale.'
        ids:
          anyOf:
          - additionalProperties:
              anyOf:
              - type: string
              - type: 'null'
            type: object
          - type: 'null'
          title: Ids
          description: With `id_columns`.
        reasons:
          anyOf:
          - items:
              $ref: '#/components/schemas/Reason'
            type: array
          - type: 'null'
          title: Reasons
          description: With `explain`. The strongest first.
        value:
          type: number
          title: Value
          description: 'The value that was judged: the first fold''s, where `predict` gives the mean of
            all folds.'
      type: object
      required:
      - accepted
      - value
      title: RegressionVerdict
    Report:
      properties:
        items:
          items:
            $ref: '#/components/schemas/PeriodFigures'
          type: array
          title: Items
        total:
          type: integer
          title: Total
          description: How many there are on all pages.
        by:
          type: string
          enum:
          - day
          - week
          - month
          title: By
        guarantee:
          type: string
          title: Guarantee
      type: object
      required:
      - items
      - total
      - by
      - guarantee
      title: Report
    RowPrediction:
      properties:
        e_values:
          additionalProperties:
            type: number
          type: object
          title: E Values
          description: The evidence against each label. If the rows are exchangeable, the true label's
            has mean at most 1, and so reaches 20 with probability at most 1/20.
        prediction_set:
          items:
            type: string
          type: array
          title: Prediction Set
          description: The labels not ruled out. It may be empty.
        label:
          type: string
          title: Label
          description: The label with the least evidence against it.
        e_confidence:
          type: number
          title: E Confidence
          description: The least e-value of the other labels. Large is good.
        e_credibility:
          type: number
          title: E Credibility
          description: The e-value of `label`. Large means an unusual row.
        grade:
          type: string
          enum:
          - weak
          - substantial
          - strong
          - very strong
          - decisive
          title: Grade
          description: 'Jeffreys''s grade of `e_confidence`: substantial from 3.16, strong from 10, very
            strong from 31.6, decisive from 100.'
        set_threshold:
          anyOf:
          - type: number
          - type: 'null'
          title: Set Threshold
          description: 'With `max_set_size`, or in an adaptive session: the set holds the labels with
            e below this.'
        p_values:
          anyOf:
          - additionalProperties:
              type: number
            type: object
          - type: 'null'
          title: P Values
        probabilities:
          anyOf:
          - additionalProperties:
              type: number
            type: object
          - type: 'null'
          title: Probabilities
        ids:
          anyOf:
          - additionalProperties:
              anyOf:
              - type: string
              - type: 'null'
            type: object
          - type: 'null'
          title: Ids
          description: With `id_columns`.
        reasons:
          anyOf:
          - items:
              $ref: '#/components/schemas/Reason'
            type: array
          - type: 'null'
          title: Reasons
          description: With `explain`. The strongest first.
      type: object
      required:
      - e_values
      - prediction_set
      - label
      - e_confidence
      - e_credibility
      - grade
      title: RowPrediction
    RowsRequest:
      properties:
        rows:
          anyOf:
          - items:
              additionalProperties: true
              type: object
              title: Row
            type: array
          - type: 'null'
          title: Rows
          description: Objects keyed by column name, in any order. `null` is a missing value, and extra
            keys are ignored.
        dataset_id:
          anyOf:
          - type: string
          - type: 'null'
          title: Dataset Id
          description: An uploaded file, in place of `rows`.
        unknown_labels:
          type: string
          enum:
          - record
          - refuse
          title: Unknown Labels
          description: A label that the predictor lacks is recorded as a miss, with a warning. `refuse`
            makes it a 422 instead, except for the answer `none of these`.
          default: record
      additionalProperties: false
      type: object
      title: RowsRequest
      description: '`steps` reads no labels, so `unknown_labels` matters only to `observations`.'
    RuleFigures:
      properties:
        set_rule:
          type: string
          enum:
          - bb
          - conformal
          - conformal_randomized
          title: Set Rule
        coverage:
          anyOf:
          - type: number
          - type: 'null'
          title: Coverage
        mean_set_size:
          anyOf:
          - type: number
          - type: 'null'
          title: Mean Set Size
        set_sizes:
          items:
            type: integer
          type: array
          title: Set Sizes
          description: How many sets have 0, 1, 2, … labels.
      type: object
      required:
      - set_rule
      - coverage
      - mean_set_size
      - set_sizes
      title: RuleFigures
    Sample:
      properties:
        name:
          type: string
          title: Name
        description:
          type: string
          title: Description
        label_column:
          type: string
          title: Label Column
        task:
          type: string
          enum:
          - classification
          - regression
          title: Task
          default: classification
        new_share:
          type: number
          title: New Share
          description: The share of its rows, at the end, to keep out of a fit as new ones.
          default: 0.2
      type: object
      required:
      - name
      - description
      - label_column
      title: Sample
    SamplePage:
      properties:
        items:
          items:
            $ref: '#/components/schemas/Sample'
          type: array
          title: Items
        total:
          type: integer
          title: Total
          description: How many there are on all pages.
      type: object
      required:
      - items
      - total
      title: SamplePage
    SelectRequest:
      properties:
        rows:
          anyOf:
          - items:
              additionalProperties: true
              type: object
              title: Row
            type: array
          - type: 'null'
          title: Rows
          description: Objects keyed by column name, in any order. `null` is a missing value, and extra
            keys are ignored.
        dataset_id:
          anyOf:
          - type: string
          - type: 'null'
          title: Dataset Id
          description: An uploaded file, in place of `rows`.
        false_discovery_rate:
          type: number
          exclusiveMaximum: 1.0
          minimum: 1.0e-09
          title: False Discovery Rate
          description: The expected share of wrong labels that you accept among those accepted.
          default: 0.05
        standing:
          type: boolean
          title: Standing
          description: Accept by thresholds that the calibration rows fix, so that a row's verdict and
            the promise are the same however rows are batched. For split and cross.
          default: false
        delta:
          type: number
          exclusiveMaximum: 1.0
          minimum: 1.0e-09
          title: Delta
          description: 'With `standing`: the chance, over the training data, that the thresholds break
            any of the limits.'
          default: 0.1
        never_labels:
          items:
            anyOf:
            - type: string
            - type: boolean
            - type: integer
            - type: number
          type: array
          maxItems: 10000
          title: Never Labels
          description: Labels that are never settled alone.
        rates:
          anyOf:
          - additionalProperties:
              type: number
              exclusiveMaximum: 1.0
              minimum: 1.0e-09
            type: object
            maxProperties: 10000
            minProperties: 1
          - type: 'null'
          title: Rates
          description: 'In place of `false_discovery_rate` and `never_labels`: only these labels are settled,
            each at its own rate.'
        miss_rates:
          anyOf:
          - additionalProperties:
              type: number
              exclusiveMaximum: 1.0
              minimum: 1.0e-09
            type: object
            maxProperties: 10000
          - type: 'null'
          title: Miss Rates
          description: For each of these labels, at most this share of the rows that truly have it are
            settled as another. Needs `standing`.
        tolerance:
          anyOf:
          - $ref: '#/components/schemas/Tolerance'
          - type: 'null'
          description: 'For regression, which needs it: how close a settled value must be.'
        id_columns:
          items:
            type: string
          type: array
          maxItems: 100
          title: Id Columns
          description: Columns to copy from each row into its result.
        explain:
          type: boolean
          title: Explain
          description: Add each row's `reasons`. It takes milliseconds a row, and at most 1,000 rows.
          default: false
      additionalProperties: false
      type: object
      title: SelectRequest
      description: Rows, and a policy for them.
    Selection:
      properties:
        predictor_id:
          type: string
          title: Predictor Id
        false_discovery_rate:
          type: number
          title: False Discovery Rate
          description: With `rates`, the greatest of them.
        rates:
          anyOf:
          - additionalProperties:
              type: number
            type: object
          - type: 'null'
          title: Rates
        delta:
          anyOf:
          - type: number
          - type: 'null'
          title: Delta
          description: With `standing`.
        threshold:
          anyOf:
          - type: number
          - type: 'null'
          title: Threshold
          description: 'With `standing`: the least `confidence` that is accepted, or null if none is.'
        thresholds:
          anyOf:
          - additionalProperties:
              anyOf:
              - type: number
              - type: 'null'
            type: object
          - type: 'null'
          title: Thresholds
          description: 'With `standing` and `rates`, in place of `threshold`: each label''s.'
        accepted_count:
          type: integer
          title: Accepted Count
        guarantee:
          type: string
          title: Guarantee
        warnings:
          items:
            $ref: '#/components/schemas/Notice'
          type: array
          title: Warnings
          description: When nothing is accepted, one of these says why.
        predictions:
          items:
            anyOf:
            - $ref: '#/components/schemas/Verdict'
            - $ref: '#/components/schemas/RegressionVerdict'
          type: array
          title: Predictions
      type: object
      required:
      - predictor_id
      - false_discovery_rate
      - accepted_count
      - guarantee
      - warnings
      - predictions
      title: Selection
    SelectionFigures:
      properties:
        false_discovery_rate:
          type: number
          title: False Discovery Rate
        accepted_count:
          type: integer
          title: Accepted Count
        wrong_count:
          type: integer
          title: Wrong Count
          description: Among the accepted.
      type: object
      required:
      - false_discovery_rate
      - accepted_count
      - wrong_count
      title: SelectionFigures
    ServerLive:
      properties:
        live:
          type: boolean
          title: Live
      type: object
      required:
      - live
      title: ServerLive
    ServerMetadata:
      properties:
        name:
          type: string
          title: Name
        version:
          type: string
          title: Version
        extensions:
          items:
            type: string
          type: array
          title: Extensions
      type: object
      required:
      - name
      - version
      - extensions
      title: ServerMetadata
    ServerReady:
      properties:
        ready:
          type: boolean
          title: Ready
      type: object
      required:
      - ready
      title: ServerReady
    Session:
      properties:
        id:
          type: string
          title: Id
        predictor_id:
          type: string
          title: Predictor Id
        created_at:
          type: string
          title: Created At
        name:
          anyOf:
          - type: string
          - type: 'null'
          title: Name
        private:
          type: boolean
          title: Private
          default: false
        epsilon:
          type: number
          title: Epsilon
        set_rule:
          type: string
          enum:
          - bb
          - conformal
          - conformal_randomized
          - adaptive
          title: Set Rule
        cap:
          type: number
          title: Cap
        delta:
          type: number
          title: Delta
        seed:
          anyOf:
          - type: integer
          - type: 'null'
          title: Seed
          description: Null if an earlier version began the session.
        guarantee:
          type: string
          title: Guarantee
        policy:
          anyOf:
          - $ref: '#/components/schemas/SessionPolicy'
          - type: 'null'
        automation:
          anyOf:
          - $ref: '#/components/schemas/Automation'
          - type: 'null'
          description: With a `policy`, unless a review key asks.
        id_column:
          anyOf:
          - type: string
          - type: 'null'
          title: Id Column
        steps_waiting:
          anyOf:
          - type: integer
          - type: 'null'
          title: Steps Waiting
          description: For `adaptive`.
        threshold:
          anyOf:
          - type: number
          - type: 'null'
          title: Threshold
          description: 'For `adaptive`: the next sets hold the labels with e below this. Over a million,
            they hold every label.'
        error_bound:
          anyOf:
          - type: number
          - type: 'null'
          title: Error Bound
          description: 'For `adaptive`: what `error_rate` cannot pass, apart from labels that the predictor
            lacks and `none of these`. It tends to `epsilon`.'
        repeats:
          anyOf:
          - type: integer
          - type: 'null'
          title: Repeats
          description: 'With entities: the labelled rows that no figure counts, since their entity was
            in training or had a label already.'
        count:
          type: integer
          title: Count
          description: 'How many labels the figures count: not `repeats`, and with a `policy` only those
            of sampled steps.'
        pending:
          type: integer
          title: Pending
          description: How many steps wait for a label. Automatic ones do not.
        average:
          anyOf:
          - type: number
          - type: 'null'
          title: Average
          description: The mean e-value of the true labels. It should hover near 1. One surprising row
            can lift it for a long time, so judge by `capped_average` and `drift`.
        capped_average:
          anyOf:
          - type: number
          - type: 'null'
          title: Capped Average
          description: The same with each e-value cut to `cap`, so that no one row decides it. Compare
            it with `bounds`. Below 1 is usual.
        error_rate:
          anyOf:
          - type: number
          - type: 'null'
          title: Error Rate
          description: The share of issued sets that missed the true label. Under the assumptions in `guarantee`,
            expect about `epsilon` or less. A label that the predictor lacks is a miss.
        bounds:
          $ref: '#/components/schemas/Bounds'
        iterated_logarithm_envelope:
          anyOf:
          - type: number
          - type: 'null'
          title: Iterated Logarithm Envelope
          description: 'How far above 1 `capped_average` may wander in the very long run; from 16 labels
            on. A guide for charts, with no probability attached: do not act on it alone.'
        truncated_average:
          anyOf:
          - type: number
          - type: 'null'
          title: Truncated Average
          description: The average with each e-value cut to the cube root of `count`, which needs no chosen
            cap. Compare it with `truncated_bound`.
        truncated_bound:
          anyOf:
          - type: number
          - type: 'null'
          title: Truncated Bound
          description: The ceiling for `truncated_average`, used like those in `bounds`. It is wide until
            there are very many labels.
        groups:
          items:
            $ref: '#/components/schemas/GroupAverage'
          type: array
          title: Groups
        drift:
          $ref: '#/components/schemas/Drift'
        input_drift:
          anyOf:
          - $ref: '#/components/schemas/InputDrift'
          - type: 'null'
          description: Null with entities, for a full predictor, and if an earlier version began the session
            or kept too little of the predictor.
        warnings:
          items:
            $ref: '#/components/schemas/Notice'
          type: array
          title: Warnings
          description: Why these figures may not be trusted.
      type: object
      required:
      - id
      - predictor_id
      - created_at
      - epsilon
      - set_rule
      - cap
      - delta
      - guarantee
      - count
      - pending
      - average
      - capped_average
      - error_rate
      - bounds
      - iterated_logarithm_envelope
      - truncated_average
      - truncated_bound
      - groups
      - drift
      title: Session
    SessionDatasetRequest:
      properties:
        after:
          type: integer
          maximum: 9007199254740992.0
          minimum: 0.0
          title: After
          description: Skip this many of the first labels, such as those before a drift.
          default: 0
      additionalProperties: false
      type: object
      title: SessionDatasetRequest
    SessionPage:
      properties:
        items:
          items:
            $ref: '#/components/schemas/Session'
          type: array
          title: Items
        total:
          type: integer
          title: Total
          description: How many there are on all pages.
      type: object
      required:
      - items
      - total
      title: SessionPage
    SessionPolicy:
      properties:
        false_discovery_rate:
          type: number
          exclusiveMaximum: 1.0
          minimum: 1.0e-09
          title: False Discovery Rate
          description: The expected share of wrong labels that you accept among those accepted.
          default: 0.05
        standing:
          type: boolean
          const: true
          title: Standing
          description: A session always decides by thresholds.
          default: true
        delta:
          type: number
          exclusiveMaximum: 1.0
          minimum: 1.0e-09
          title: Delta
          description: The chance that the thresholds break a limit; and again, the chance that the bound
            on wrong decisions ever fails.
          default: 0.1
        never_labels:
          items:
            anyOf:
            - type: string
            - type: boolean
            - type: integer
            - type: number
          type: array
          maxItems: 10000
          title: Never Labels
          description: Labels that are never settled alone.
        rates:
          anyOf:
          - additionalProperties:
              type: number
              exclusiveMaximum: 1.0
              minimum: 1.0e-09
            type: object
            maxProperties: 10000
            minProperties: 1
          - type: 'null'
          title: Rates
          description: 'In place of `false_discovery_rate` and `never_labels`: only these labels are settled,
            each at its own rate.'
        miss_rates:
          anyOf:
          - additionalProperties:
              type: number
              exclusiveMaximum: 1.0
              minimum: 1.0e-09
            type: object
            maxProperties: 10000
          - type: 'null'
          title: Miss Rates
          description: For each of these labels, at most this share of the rows that truly have it are
            settled as another. Needs `standing`.
        tolerance:
          anyOf:
          - $ref: '#/components/schemas/Tolerance'
          - type: 'null'
          description: 'For regression, which needs it: how close a settled value must be.'
        audit_rate:
          type: number
          maximum: 1.0
          minimum: 1.0e-06
          title: Audit Rate
          description: The share of steps that is drawn at random. Those of them that would have been
            automatic go to a person as audits.
          default: 0.05
        probation:
          type: boolean
          title: Probation
          description: Settle nothing until the session's own labels have shown a threshold. Use it when
            new rows may differ from the training rows.
          default: false
      additionalProperties: false
      type: object
      title: SessionPolicy
      description: What the session may settle without a person, and how much of that people check.
    SessionRequest:
      properties:
        predictor_id:
          type: string
          title: Predictor Id
          description: An id or a name. The session stays with this predictor.
        epsilon:
          type: number
          exclusiveMaximum: 1.0
          minimum: 1.0e-09
          title: Epsilon
          description: The chance of a miss that you accept.
          default: 0.05
        set_rule:
          type: string
          enum:
          - bb
          - conformal
          - conformal_randomized
          - adaptive
          title: Set Rule
          description: A rule of `predict`, or `adaptive`, which moves the threshold of `bb` after each
            label so that the long-run error rate holds under any drift.
          default: bb
        cap:
          type: number
          maximum: 1000000000.0
          exclusiveMinimum: 1.0
          title: Cap
          description: Where `capped_average` cuts each e-value.
          default: 20
        delta:
          type: number
          exclusiveMaximum: 1.0
          minimum: 1.0e-09
          title: Delta
          description: The chance of a false alarm, or of passing a bound by luck.
          default: 0.01
        seed:
          anyOf:
          - type: integer
            maximum: 4294967295.0
            minimum: 0.0
          - type: 'null'
          title: Seed
          description: Fixes the draws for audits and alarms, to repeat a session exactly. By default
            each session has its own, so that sessions do not share false alarms.
        steps_waiting:
          type: integer
          maximum: 1000000000.0
          minimum: 1.0
          title: Steps Waiting
          description: 'For `adaptive`: how many steps you expect to wait for labels at once. A good guess
            keeps the sets small; the promise holds with any.'
          default: 1
        id_column:
          anyOf:
          - type: string
            maxLength: 1000
            minLength: 1
          - type: 'null'
          title: Id Column
          description: A column that has a different value in every step's row. Labels can then be sent
            by id, as rows or as a file.
        policy:
          anyOf:
          - $ref: '#/components/schemas/SessionPolicy'
          - type: 'null'
          description: 'Decide each step: `automatic`, `audit` or `review`.'
        name:
          anyOf:
          - type: string
            pattern: ^[A-Za-z0-9][A-Za-z0-9._-]{0,99}$
          - type: 'null'
          title: Name
          description: Usable in place of the id, for reading, claims and new steps. It means the newest
            session of that name.
        private:
          type: boolean
          title: Private
          description: Take writes only from this key, and from full and review keys.
          default: false
      additionalProperties: false
      type: object
      required:
      - predictor_id
      title: SessionRequest
    StepLabel:
      properties:
        step:
          type: integer
          minimum: 1.0
          title: Step
        label:
          anyOf:
          - type: string
          - type: boolean
          - type: integer
          - type: number
          title: Label
      additionalProperties: false
      type: object
      required:
      - step
      - label
      title: StepLabel
    StepPage:
      properties:
        items:
          items:
            $ref: '#/components/schemas/StepRecord'
          type: array
          title: Items
        total:
          type: integer
          title: Total
          description: How many there are on all pages.
      type: object
      required:
      - items
      - total
      title: StepPage
    StepRecord:
      properties:
        decision:
          anyOf:
          - type: string
            enum:
            - automatic
            - audit
            - review
          - type: 'null'
          title: Decision
          description: With a `policy`. An `audit` goes to a person, as a `review` does.
        proposal:
          anyOf:
          - type: string
          - type: number
          - type: 'null'
          title: Proposal
          description: 'With a `policy`: what the step is settled as, if it is `automatic`.'
        confidence:
          anyOf:
          - type: number
          - type: 'null'
          title: Confidence
          description: 'With a `policy`: as `select` gives it.'
        step:
          type: integer
          title: Step
        id:
          anyOf:
          - type: string
          - type: 'null'
          title: Id
          description: With an `id_column`, unless the step was erased.
        issued_at:
          type: string
          title: Issued At
        row:
          additionalProperties: true
          type: object
          title: Row
        prediction:
          anyOf:
          - $ref: '#/components/schemas/Prediction'
          - $ref: '#/components/schemas/RegressionPrediction'
          title: Prediction
        predictor_id:
          anyOf:
          - type: string
          - type: 'null'
          title: Predictor Id
        threshold:
          anyOf:
          - type: number
          - type: 'null'
          title: Threshold
          description: 'With a `policy`: its lane''s, at the time.'
        sampled:
          anyOf:
          - type: boolean
          - type: 'null'
          title: Sampled
          description: 'With a `policy`: whether the draw chose it.'
        guarantee:
          anyOf:
          - type: string
          - type: 'null'
          title: Guarantee
          description: 'With a `policy`: what `threshold` promised.'
        label:
          anyOf:
          - type: string
          - type: number
          - type: 'null'
          title: Label
        labelled_at:
          anyOf:
          - type: string
          - type: 'null'
          title: Labelled At
        labelled_by:
          anyOf:
          - type: string
          - type: 'null'
          title: Labelled By
          description: Who gave its first label, if they said.
        corrections:
          items:
            $ref: '#/components/schemas/Correction'
          type: array
          title: Corrections
          description: Oldest first.
        count:
          anyOf:
          - type: integer
          - type: 'null'
          title: Count
        e_value:
          anyOf:
          - type: number
          - type: 'null'
          title: E Value
        fold_e_values:
          anyOf:
          - items:
              type: number
            type: array
          - type: 'null'
          title: Fold E Values
        erased_at:
          anyOf:
          - type: string
          - type: 'null'
          title: Erased At
          description: If set, `row` is empty and `label` is null.
        reasons:
          anyOf:
          - items:
              $ref: '#/components/schemas/Reason'
            type: array
          - type: 'null'
          title: Reasons
          description: With `explain`. The strongest first.
      type: object
      required:
      - step
      - issued_at
      - row
      - prediction
      - label
      - labelled_at
      - count
      - e_value
      - fold_e_values
      title: StepRecord
      description: 'A step as stored. The fields from `label` on are null until its label arrives.


        `count` stays null for a label that no figure counts.'
    TensorMetadata:
      properties:
        name:
          type: string
          title: Name
        datatype:
          type: string
          title: Datatype
        shape:
          items:
            type: integer
          type: array
          title: Shape
      type: object
      required:
      - name
      - datatype
      - shape
      title: TensorMetadata
    Tolerance:
      properties:
        absolute:
          type: number
          maximum: 1.0e+300
          minimum: 0.0
          title: Absolute
          description: In the label's own units.
          default: 0
        relative:
          type: number
          maximum: 1000000.0
          minimum: 0.0
          title: Relative
          description: 'As a share of the true value: 0.15 means within 15%.'
          default: 0
      additionalProperties: false
      type: object
      title: Tolerance
      description: A value is right if it is within either of these of the truth. Give one or both.
    TradeOffs:
      properties:
        rules:
          items:
            $ref: '#/components/schemas/RuleFigures'
          type: array
          title: Rules
          description: Each rule that works, at `epsilon`.
        selection:
          items:
            $ref: '#/components/schemas/SelectionFigures'
          type: array
          title: Selection
          description: '`select` on the cases, as one batch.'
        case_count:
          type: integer
          title: Case Count
          description: The rows, or the first row of each entity.
        commonest_label:
          type: string
          title: Commonest Label
        commonest_count:
          type: integer
          title: Commonest Count
          description: The cases that have `commonest_label`.
      type: object
      required:
      - rules
      - selection
      - case_count
      - commonest_label
      - commonest_count
      title: TradeOffs
      description: What other choices give on the same rows. These are measurements, and promise nothing.
    TrueLabelDecisions:
      properties:
        count:
          type: integer
          title: Count
        accepted_count:
          type: integer
          title: Accepted Count
        wrong_count:
          type: integer
          title: Wrong Count
          description: Among the accepted.
        accepted:
          type: number
          title: Accepted
          description: The share of these rows that is settled alone.
        wrong:
          anyOf:
          - type: number
          - type: 'null'
          title: Wrong
          description: The share of the accepted that is wrong. Null with none.
        missed:
          type: number
          title: Missed
          description: The share of this label's rows that is settled as another.
      type: object
      required:
      - count
      - accepted_count
      - wrong_count
      - accepted
      - wrong
      - missed
      title: TrueLabelDecisions
    Verdict:
      properties:
        accepted:
          type: boolean
          title: Accepted
        confidence:
          anyOf:
          - type: number
          - type: 'null'
          title: Confidence
          description: 'With `standing`: what is held against the threshold. For a label it is its probability.
            For a value it is T/(T + s), with T the tolerance and s the row''s scale.'
        ids:
          anyOf:
          - additionalProperties:
              anyOf:
              - type: string
              - type: 'null'
            type: object
          - type: 'null'
          title: Ids
          description: With `id_columns`.
        reasons:
          anyOf:
          - items:
              $ref: '#/components/schemas/Reason'
            type: array
          - type: 'null'
          title: Reasons
          description: With `explain`. The strongest first.
        label:
          type: string
          title: Label
          description: 'The label that was judged: of those that may be settled, the first fold''s likeliest.
            It may differ from the one that `predict` gives, except for a full predictor.'
      type: object
      required:
      - accepted
      - label
      title: Verdict
    WantedOutput:
      properties:
        name:
          title: Name
          type: string
        parameters:
          anyOf:
          - additionalProperties: true
            type: object
          - type: 'null'
          default: null
          title: Parameters
      required:
      - name
      title: WantedOutput
      type: object
    WordEffect:
      properties:
        word:
          type: string
          title: Word
        effect:
          type: number
          title: Effect
          description: What is lost if the text goes without it.
      type: object
      required:
      - word
      - effect
      title: WordEffect
  securitySchemes:
    apiKey:
      type: http
      scheme: bearer
