!> Eaves' path to a fixed point of a map of the unit simplex. The caller supplies the map:
!>
!>     call start_path(path, grid)
!>     do
!>        ! where path%interior, put the image of path%point in path%image
!>        call set_label(path)
!>        call step_path(path, status)
!>        if (status /= iterated) exit
!>     end do
module olmed_path
   use olmed_kinds, only: dp, i8
   use olmed_label_basis, only: label_basis_t, allocate_label_basis, first_label_basis, pivot_label
   use olmed_status, only: done, iterated, stalled
   use olmed_triangulation, only: simplex_t, allocate_simplex, first_simplex, get_vertex, replace_vertex
   implicit none (type, external)
   private
   public :: path_t, allocate_path, start_path, set_label, step_path, share_of_row, estimate_fixed_point

   type :: path_t
      type(simplex_t) :: simplex
      type(label_basis_t) :: basis
      integer :: last_level = 0
      integer(i8) :: iterations = 0            !! replacement steps so far
      integer(i8), allocatable :: vertex(:)    !! the vertex that awaits its label; the paper's ITM
      integer :: position = 0                  !! its place in the simplex
      logical :: interior = .false.
      real(dp), allocatable :: point(:)        !! the same vertex, scaled to sum to 1
      real(dp), allocatable :: image(:), label(:)
      integer, allocatable :: position_in_row(:)  !! of the vertex whose label each basis row holds
      integer :: last_row = 0                  !! the row that the latest label went into
   end type path_t

contains

   pure subroutine allocate_path(path, n, stat)
      type(path_t), intent(out) :: path
      integer, intent(in) :: n
      integer, intent(out) :: stat

      allocate (path%vertex(n), path%point(n), path%image(n), path%label(n), path%position_in_row(n), stat=stat)
      if (stat == 0) call allocate_simplex(path%simplex, n, stat)
      if (stat == 0) call allocate_label_basis(path%basis, n, stat)
   end subroutine allocate_path

   pure subroutine start_path(path, grid)
      type(path_t), intent(inout) :: path
      integer(i8), intent(in) :: grid  !! a power of two, at least 2
      integer :: row

      call first_simplex(path%simplex)
      call first_label_basis(path%basis)
      do row = 1, path%simplex%n
         path%position_in_row(row) = modulo(row, path%simplex%n) + 2
      end do
      path%last_level = trailz(grid) - 1
      path%iterations = 0
      path%position = 1
      call visit_vertex(path)
   end subroutine start_path

   pure subroutine visit_vertex(path)
      type(path_t), intent(inout) :: path
      integer :: j
      integer(i8) :: total, least
      real(dp) :: spacing

      call get_vertex(path%simplex, path%position, path%vertex)
      total = 0
      least = 1
      do j = 1, path%simplex%n
         total = total + path%vertex(j)
         least = min(least, path%vertex(j))
      end do
      path%interior = least > 0
      spacing = 1/real(max(total, 1_i8), dp)
      path%point(:) = spacing*real(path%vertex, dp)
   end subroutine visit_vertex

   !> An interior vertex gets image - point + 1. A boundary vertex gets the unit vector of the last zero
   !> in its first run of zeros, which keeps the path inside.
   pure subroutine set_label(path)
      type(path_t), intent(inout) :: path
      integer :: j

      if (path%interior) then
         path%label(:) = (path%image - path%point) + 1
         return
      end if
      do j = 1, path%simplex%n - 1
         if (path%vertex(j) == 0 .and. path%vertex(j + 1) /= 0) exit
      end do
      path%label(:) = 0
      path%label(j) = 1
   end subroutine set_label

   !> Pivots the label in. Unless that ends the path, replaces the vertex whose label left.
   !> At the end, path%vertex is the first vertex, which sums to the grid size.
   pure subroutine step_path(path, status)
      type(path_t), intent(inout) :: path
      integer, intent(out) :: status  !! iterated, done, or stalled if rounding has led the path astray
      integer :: dropped, row, position

      status = stalled
      call pivot_label(path%basis, path%label, path%last_row)
      if (path%last_row == 0) return
      dropped = path%position_in_row(path%last_row)
      path%position_in_row(path%last_row) = path%position
      if (path%simplex%level == path%last_level) then
         status = done
         return
      end if
      call replace_vertex(path%simplex, dropped, path%position)
      do row = 1, path%simplex%n
         position = path%position_in_row(row)
         position = position - merge(1, 0, position > dropped)
         path%position_in_row(row) = position + merge(1, 0, position >= path%position)
      end do
      path%iterations = path%iterations + 1
      call visit_vertex(path)
      if (path%simplex%level < 0) return
      if (.not. path%interior) then
         if (any(path%vertex < 0)) return
      end if
      status = iterated
   end subroutine step_path

   !> The weight y of one basic label in the mix of labels that equals (1, ..., 1).
   pure real(dp) function share_of_row(path, row)
      type(path_t), intent(in) :: path
      integer, intent(in) :: row

      share_of_row = max(path%basis%inverse(row, path%simplex%n), 0.0_dp)
   end function share_of_row

   !> The basic vertices, mixed as their labels are: the fixed point of the piecewise linear map.
   pure subroutine estimate_fixed_point(path, estimate)
      type(path_t), intent(in) :: path
      real(dp), intent(out) :: estimate(path%simplex%n)
      integer(i8) :: vertex(path%simplex%n)
      integer :: row

      estimate = 0
      do row = 1, path%simplex%n
         call get_vertex(path%simplex, path%position_in_row(row), vertex)
         estimate = estimate + share_of_row(path, row)*real(vertex, dp)/real(sum(vertex), dp)
      end do
      estimate = estimate/sum(estimate)
   end subroutine estimate_fixed_point

end module olmed_path
